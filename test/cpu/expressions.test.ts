/** An expression means the same in WebAssembly as it does to the JavaScript engine. */
import { expect, test } from 'vitest';
import { Arena } from '../../runtime/cpu/arena';
import { INTRINSICS } from '../../runtime/cpu/translate/intrinsics';
import { Assembler } from '../../runtime/cpu/wasm/assembler';
import { instantiate } from '../../runtime/cpu/wasm/module';
import { type Random, randomFrom } from './harness';

const EDGES = [0, 1, -1, 31, 32, 63, 64, -64, -65, 0xffff, 0x10000, 2 ** 31 - 1, -(2 ** 31)];
const OPERATORS = ['|', '^', '&', '<<', '>>', '+', '-'];
const COMPARISONS = ['===', '!==', '<', '<=', '>', '>='];
const FUNCTIONS = ['imul', 'rotateRight', 'highSigned', 'highUnsigned'];

const arena = new Arena([]);
const words = arena.words(0, 4);

function compile(source: string) {
  const code = new Assembler(['a', 'b']);
  code.push(source);
  return instantiate(code, { memory: arena.memory });
}

/** Operators are strung together without parentheses, so that their precedence matters. */
function expression(random: Random, depth: number): string {
  const { pick, between } = random;
  const inner = () => expression(random, depth - 1);
  const condition = () => `${inner()} ${pick(COMPARISONS)} ${inner()}`;
  if (depth === 0) {
    return pick(['a', 'b', '~a', `S[${between(0, 3)}]`, `(${pick(EDGES)})`]);
  }
  return pick([
    () => `(${inner()} ${pick(OPERATORS)} ${inner()} ${pick(OPERATORS)} ${inner()} | 0)`,
    () => `(${inner()} >>> ${inner()} | 0)`,
    () => `(${condition()} || ${condition()} && !(${condition()}) ? ${inner()} : ${inner()})`,
    () => `(below(${inner()}, ${inner()}) | 0)`,
    () => `${pick(FUNCTIONS)}(${inner()}, ${inner()})`,
    () => `clz32(${inner()})`,
    () => `divideUnsigned(${inner()}, ${inner()} | 1)`,
  ])();
}

test('random expressions have the values that JavaScript gives them', () => {
  const random = randomFrom(1);
  const value = () => random.pick([random.word() | 0, random.pick(EDGES)]);
  for (let round = 0; round < 300; round++) {
    const source = expression(random, 2);
    const compiled = compile(source);
    const evaluate = new Function(...Object.keys(INTRINSICS), 'S', 'a', 'b', `return ${source}`);
    for (let trial = 0; trial < 10; trial++) {
      words.set([value(), value(), value(), value()]);
      const [a, b] = [value(), value()];
      expect(compiled(a, b), source).toBe(evaluate(...Object.values(INTRINSICS), words, a, b));
    }
  }
});

test.each(['a +', 'a b', '(a', 'a * b', 'sqrt(a)', 'a ? b', 'S[a]'])(
  '"%s" is refused',
  (source) => {
    expect(() => compile(source)).toThrow(SyntaxError);
  },
);
