import { describe, expect, test } from 'vitest';
import { assemble, randomFrom, runOnCore, runOnQemu } from './harness';
import { generators, programOf, RECORD_WORDS, RUNS_OF_EACH } from './random-code';

const SEQUENCES = 200;
// Set this to try sequences other than the usual ones.
const SEED = Number(process.env.RTLAB_TEST_SEED ?? 1);

/** Splits a program's output by sequence, so that a difference names the code that caused it. */
function bySequence(sequences: string[], output: string) {
  const size = RUNS_OF_EACH * RECORD_WORDS * 4;
  expect(output.length).toBe(sequences.length * size);
  return sequences.map((code, index) => {
    const bytes = Buffer.from(output.slice(index * size, (index + 1) * size), 'latin1');
    return { code, words: bytes.swap32().toString('hex').match(/.{8}/g) };
  });
}

function expectSameAsQemu(sequences: string[], seed: number) {
  const program = assemble(programOf(sequences, randomFrom(seed)));
  const expected = bySequence(sequences, runOnQemu(program).output);
  const { output, status } = runOnCore(program);
  expect(status).toBe(0);
  bySequence(sequences, output).forEach((actual, index) =>
    expect(actual, actual.code).toEqual(expected[index]),
  );
}

describe('registers, flags and memory are as on QEMU, in single steps and in regions', () => {
  const groups = Object.keys(generators(randomFrom(0))) as (keyof ReturnType<typeof generators>)[];

  test.each(groups)('after random sequences of %s', (group) => {
    const random = randomFrom(SEED * 100 + groups.indexOf(group));
    const generate = generators(random)[group];
    const sequence = () => Array.from({ length: random.between(1, 3) }, generate).join('; ');
    expectSameAsQemu(Array.from({ length: SEQUENCES }, sequence), SEED);
  });

  test('after long sequences that mix all groups', () => {
    const random = randomFrom(SEED);
    const all = Object.values(generators(random));
    const sequence = () => Array.from({ length: 20 }, () => random.pick(all)()).join('; ');
    expectSameAsQemu(Array.from({ length: SEQUENCES }, sequence), SEED);
  });
});
