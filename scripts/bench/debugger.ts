/** Measures of the Debug Adapter. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { Poller } from '../../extension/panel/poller';
import type { InspectQuery } from '../../runtime/protocol/panel';
import { MEGABYTE } from '../../runtime/support/files';
import { median, type Result, round, type Settings } from './measure';
import { Session } from './session';
import { buildComputingRtos, buildSwitchingRtos } from './workloads';

const WARM_UP_MS = 10_000;
const WINDOW_MS = 2000;
const PACED_MS = 10_000;
const REST_MS = 100;
const PANEL_QUERY: InspectQuery = { kernel: true };
const SAMPLES = 15;
const HISTORY_MEGABYTES = 16;
const LINE = '0123456789abcde\n';
/** At 115200 baud. */
const LINES_A_SECOND = 720;
const LINES_AHEAD_SECONDS = 5;
const SESSION_SECONDS = 600;
const SECONDS_BETWEEN_COMMANDS = 5;

async function timed(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return performance.now() - began;
}

/** Lets the firmware run for a wall time, and gives its speed. */
type RunFor = (milliseconds: number) => Promise<number>;

/** With `receives`, usart2 is kept receiving at line rate. */
function runnerOf(session: Session, { receives }: { receives: boolean }): RunFor {
  let fedSeconds = receives ? 0 : Infinity;
  return async (milliseconds) => {
    const from = await session.clocks();
    let now = from;
    while (now.wall - from.wall < milliseconds) {
      for (; fedSeconds < now.virtual / 1000 + LINES_AHEAD_SECONDS; fedSeconds++) {
        await session.request('rtlab/send', { port: 'usart2', text: LINE.repeat(LINES_A_SECOND) });
      }
      await sleep(REST_MS);
      now = await session.clocks();
    }
    return (now.virtual - from.virtual) / (now.wall - from.wall);
  };
}

/** From a request to the stop that it leads to. */
function timeToStop(session: Session, command: string, threadId = 1): Promise<number> {
  return timed(() =>
    Promise.all([session.event('stopped'), session.request(command, { threadId })]),
  );
}

async function timePauses(session: Session): Promise<number[]> {
  const times: number[] = [];
  while (times.length < SAMPLES) {
    times.push(await timeToStop(session, 'pause'));
    await session.request('continue', { threadId: 1 });
    await sleep(REST_MS);
  }
  return times;
}

async function measureSpeed(name: string, runFor: RunFor, rounds: number): Promise<Result> {
  const coldSpeed = await runFor(WARM_UP_MS);
  const speeds: number[] = [];
  while (speeds.length < rounds) {
    speeds.push(await runFor(WINDOW_MS));
  }
  return {
    measure: `Busy RTOS, ${name}`,
    value: median(speeds),
    unit: 'x real time',
    target: { atLeast: 3 },
    detail: `${round(coldSpeed)}x in the first ${WARM_UP_MS / 1000} s`,
  };
}

export async function* busy({ rounds }: Settings): AsyncGenerator<Result> {
  const settings = { speed: 'max', historyMegabytes: HISTORY_MEGABYTES } as const;
  const computing = await Session.launch({ program: await buildComputingRtos(), ...settings });
  yield await measureSpeed('computing', runnerOf(computing, { receives: false }), rounds);
  await computing.close();

  const session = await Session.launch({ program: await buildSwitchingRtos(), ...settings });
  const runFor = runnerOf(session, { receives: true });
  yield await measureSpeed('switching and receiving', runFor, rounds);
  const before = process.memoryUsage.rss();
  await runFor(WARM_UP_MS + rounds * WINDOW_MS);
  yield {
    measure: 'Memory added by as long again, history at its cap',
    value: (process.memoryUsage.rss() - before) / MEGABYTE,
    unit: ' MB',
    detail: `to ${round(before / MEGABYTE)} MB`,
  };
  const pauses = await timePauses(session);
  await session.close();
  yield {
    measure: 'Pause on busy firmware',
    value: median(pauses),
    unit: ' ms',
    target: { under: 100 },
  };
}

export async function* paced(): AsyncGenerator<Result> {
  const session = await Session.launch({});
  const panel = new Poller(
    (query) => session.request('rtlab/inspect', query),
    () => undefined,
  );
  panel.watch(PANEL_QUERY);
  await sleep(PACED_MS);
  const [from, usageBefore] = [await session.clocks(), process.cpuUsage()];
  await sleep(PACED_MS);
  const [to, { user, system }] = [await session.clocks(), process.cpuUsage(usageBefore)];
  const wall = to.wall - from.wall;
  const share = (user + system) / 1000 / wall;
  const drift = Math.abs((to.virtual - from.virtual) / wall - 1);
  const measure = 'Idle shell in real time, panel open';
  yield { measure, value: 100 * share, unit: '% of a core', target: { under: 5 } };
  yield { measure: 'Its drift', value: 100 * drift, unit: '%', target: { under: 1 } };

  const echoes: number[] = [];
  while (echoes.length < SAMPLES) {
    const key = { text: 'a', paced: true };
    const type = (): Promise<unknown> =>
      Promise.all([session.event('rtlab/serial'), session.request('rtlab/send', key)]);
    echoes.push(await timed(type));
    await sleep(REST_MS);
  }
  panel.dispose();
  await session.close();
  yield { measure: 'Key to echo', value: median(echoes), unit: ' ms', target: { under: 30 } };
}

/** Ten minutes of typed commands, then steps back from the shell's read of one more key. */
export async function* reverse(): AsyncGenerator<Result> {
  const send = Array.from(
    { length: SESSION_SECONDS / SECONDS_BETWEEN_COMMANDS },
    (_, index) => `usart1@${1 + index * SECONDS_BETWEEN_COMMANDS}s:list_thread\\r`,
  );
  const session = await Session.launch({ speed: 'max', send });
  while ((await session.clocks()).virtual < 1000 * SESSION_SECONDS) {
    await sleep(REST_MS);
  }
  await session.request('setFunctionBreakpoints', { breakpoints: [{ name: '_serial_int_rx' }] });
  const [{ threadId }] = await Promise.all([
    session.event<DebugProtocol.StoppedEvent['body']>('stopped'),
    session.request('rtlab/send', { text: 'a' }),
  ]);
  await session.request('setFunctionBreakpoints', { breakpoints: [] });
  const times: number[] = [];
  while (times.length < SAMPLES) {
    times.push(await timeToStop(session, 'stepBack', threadId));
  }
  await session.close();
  yield {
    measure: 'Step back after ten minutes',
    value: median(times),
    unit: ' ms',
    target: { under: 100 },
    detail: `slowest ${round(Math.max(...times))} ms`,
  };
}
