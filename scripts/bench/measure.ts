import { spawnSync } from 'node:child_process';
import { packagePath } from '../../runtime/support/files';

export interface Settings {
  /** How many times each thing is measured. */
  rounds: number;
  /** Firmware with a shell, to measure beside the demo. */
  images: string[];
}

export interface Result {
  measure: string;
  value: number;
  unit: string;
  target?: { atLeast: number } | { under: number };
  detail?: string;
}

export type Benchmark = (settings: Settings) => AsyncGenerator<Result> | Generator<Result>;

export function median(values: number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function repeat<T>(count: number, measure: () => T): T[] {
  return Array.from({ length: count }, measure);
}

export function round(value: number): number {
  return Number(value.toPrecision(3));
}

/** Runs a program to its end, and gives its output and the wall time of the whole process. */
export function timeProcess(
  program: string,
  args: string[],
  input = '',
): { seconds: number; output: string } {
  const began = performance.now();
  const result = spawnSync(program, args, { input, encoding: 'latin1', maxBuffer: Infinity });
  const seconds = (performance.now() - began) / 1000;
  if (result.status !== 0) {
    throw new Error(`${program} ${args.join(' ')} failed: ${result.error ?? result.stderr}`);
  }
  return { seconds, output: result.stdout };
}

export function runArguments(args: string[]): string[] {
  return [packagePath('dist', 'rtlab.js'), 'run', ...args];
}

export function timeRun(args: string[], input = ''): ReturnType<typeof timeProcess> {
  return timeProcess(process.execPath, runArguments(args), input);
}
