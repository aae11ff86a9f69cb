import type { Optimisation } from '../../runtime/build';
import { median, repeat, type Result, round, type Settings, timeProcess, timeRun } from './measure';
import { buildBare } from './workloads';

const QEMU = ['-M', 'netduino2', '-display', 'none', '-monitor', 'none', '-serial', 'none'];

/** The last is the one before it, four times as long: the two tell warming up from speed. */
const WORKLOADS: { name: string; level: Optimisation; rounds: number; atLeast: number }[] = [
  { name: 'integer', level: 'O0', rounds: 10_000, atLeast: 1.5 },
  { name: 'integer', level: 'O2', rounds: 45_000, atLeast: 1 },
  { name: 'library', level: 'O2', rounds: 40_000, atLeast: 1 },
  { name: 'library', level: 'O2', rounds: 160_000, atLeast: 1 },
];

/** Runs the same ELF on QEMU and on `rtlab run` in turn. */
export function* againstQemu(settings: Settings): Generator<Result> {
  for (const { name, level, rounds, atLeast } of WORKLOADS) {
    const elf = buildBare(name, level, rounds);
    const pairs = repeat(settings.rounds, () => {
      const qemu = timeProcess('qemu-system-arm', [...QEMU, '-semihosting', '-kernel', elf]);
      const ours = timeRun([elf, '--no-checks']);
      if (ours.output !== qemu.output) {
        throw new Error(`${name} printed "${ours.output}", but "${qemu.output}" on QEMU.`);
      }
      return [qemu.seconds, ours.seconds];
    });
    const seconds = (side: number): number => round(median(pairs.map((pair) => pair[side])));
    yield {
      measure: `${name}.c at -${level}, ${rounds} rounds, checks off`,
      value: median(pairs.map(([qemu, ours]) => qemu / ours)),
      unit: 'x QEMU',
      target: { atLeast },
      detail: `${seconds(1)} s against ${seconds(0)} s`,
    };
  }
}
