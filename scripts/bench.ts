/** `npm run bench -- [NAME]... [--rounds N] [--image FILE]...`: see docs/performance.md. */
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { againstQemu } from './bench/against-qemu';
import { idle, scaling, start } from './bench/command';
import { busy, paced, reverse } from './bench/debugger';
import { type Benchmark, type Result, round } from './bench/measure';
import { runPackageBin, runScript } from './processes';

const BENCHMARKS: Record<string, Benchmark> = {
  qemu: againstQemu,
  busy,
  idle,
  paced,
  reverse,
  start,
  scaling,
};

function row({ measure, value, unit, target, detail }: Result): string {
  const result = `${round(value)}${unit}${detail ? ` (${detail})` : ''}`;
  if (!target) {
    return `| ${measure} | ${result} | |`;
  }
  const [wanted, isMet] =
    'atLeast' in target
      ? [`at least ${target.atLeast}`, value >= target.atLeast]
      : [`under ${target.under}`, value < target.under];
  return `| ${measure} | ${result} | ${wanted}: ${isMet ? 'met' : '**missed**'} |`;
}

runScript(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '3' },
      image: { type: 'string', multiple: true, default: [] },
    },
  });
  const settings = { rounds: Number(values.rounds), images: values.image };
  if (!Number.isInteger(settings.rounds) || settings.rounds < 1) {
    throw new Error('--rounds takes a whole number from 1 up.');
  }
  const all = Object.keys(BENCHMARKS);
  const unknown = positionals.find((name) => !all.includes(name));
  if (unknown) {
    throw new Error(`No benchmark "${unknown}". The benchmarks are: ${all.join(', ')}.`);
  }
  runPackageBin('tsx', 'tsx', ['scripts/build.ts', 'rtlab', 'worker']);
  console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}\n`);
  console.log('| Measure | Result | Target |\n| --- | --- | --- |');
  for (const name of positionals.length > 0 ? positionals : all) {
    for await (const result of BENCHMARKS[name](settings)) {
      console.log(row(result));
    }
  }
});
