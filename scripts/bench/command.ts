/** Measures of `rtlab run`, with checks on. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { demoPath } from '../../runtime/lab';
import {
  median,
  repeat,
  type Result,
  runArguments,
  type Settings,
  timeProcess,
  timeRun,
} from './measure';
import { buildSwitchingRtos } from './workloads';

const PROMPT = /(msh|finsh) ?\/?>/;
const IDLE_SECONDS = 120;
const COMMANDS = 300;

async function millisecondsToPrompt(image: string): Promise<number> {
  const began = performance.now();
  const child = spawn(process.execPath, runArguments([image]), {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const closed = once(child, 'close');
  let output = '';
  for await (const chunk of child.stdout) {
    output += String(chunk);
    if (PROMPT.test(output)) {
      const milliseconds = performance.now() - began;
      child.kill();
      await closed;
      return milliseconds;
    }
  }
  throw new Error(`${image} gave no prompt.`);
}

export async function* start({ rounds, images }: Settings): AsyncGenerator<Result> {
  const bareNode = repeat(3 * rounds, () => timeProcess(process.execPath, ['--eval', '']).seconds);
  yield { measure: 'Node alone, start to exit', value: 1000 * median(bareNode), unit: ' ms' };
  for (const image of [demoPath(), ...images]) {
    const times: number[] = [];
    while (times.length < 3 * rounds) {
      times.push(await millisecondsToPrompt(image));
    }
    yield {
      measure: `Start to prompt, ${path.basename(image)}`,
      value: median(times),
      unit: ' ms',
      target: image === demoPath() ? { under: 400 } : undefined,
    };
  }
}

export function* idle({ rounds, images }: Settings): Generator<Result> {
  for (const image of [demoPath(), ...images]) {
    const seconds = repeat(rounds, () => timeRun([image, '--for', `${IDLE_SECONDS}s`]).seconds);
    yield {
      measure: `Idle shell at full speed, ${path.basename(image)}`,
      value: IDLE_SECONDS / median(seconds),
      unit: 'x real time',
      target: { atLeast: image === demoPath() ? 100 : 30 },
    };
  }
}

export async function* scaling(): AsyncGenerator<Result> {
  const busy = await buildSwitchingRtos();
  const runFor = (seconds: number): number => timeRun([busy, '--for', `${seconds}s`]).seconds;
  const type = (commands: number): number => timeRun([], 'version\r'.repeat(commands)).seconds;
  const common = { unit: 'x the time', target: { under: 10 } };
  yield { measure: 'Ten times the virtual time', value: runFor(20) / runFor(2), ...common };
  yield { measure: 'Ten times the bytes', value: type(10 * COMMANDS) / type(COMMANDS), ...common };
}
