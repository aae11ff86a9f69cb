import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Image, parseImage, type Value } from '../../runtime/debuginfo';
import { UserError } from '../../runtime/support/errors';
import { binutil, buildSample, memoryOf, objcopy, openAtRest, RAM } from './programs';

const SEED = 103;
const NAMES = [
  'head',
  'config',
  'grid',
  'heading',
  'greeting',
  'scale',
  'BLUE',
  '*tail.secret',
  'INT8_MAX',
];
const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));

/** A UserError is an answer; any other error is a crash. */
function orRefusal<T>(action: () => T) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof UserError)) {
      throw error;
    }
    return undefined;
  }
}

/** Asks all that a debugger would, and gives the number of values that it showed. */
function explore({ debugInfo, segments, vectorTable }: Image) {
  const ram = Buffer.alloc(RAM.end - RAM.start, Buffer.of(0x10, 0, 0, 0x20));
  const memory = memoryOf([...segments, { address: RAM.start, bytes: ram }]);
  const { lines, functions, globals, types } = debugInfo;
  const values: (Value | undefined)[] = NAMES.map((name) =>
    orRefusal(() => debugInfo.scope(memory).evaluate(name)),
  );
  lines.files().forEach((file) => [10, 39, 50].forEach((line) => lines.breakpoints(file, line)));
  ['clamp', 'visit']
    .flatMap((name) => functions.instances(name))
    .forEach((info) => functions.bodyStart(info));
  types.struct('node');
  globals.at(RAM.start);
  for (let pc = vectorTable + 0x40; pc < vectorTable + 0x200; pc += 0x16) {
    const registers = [...new Array(14).fill(RAM.start + 0x100), pc + 1, pc];
    for (const frame of debugInfo.unwind({ registers, psp: RAM.start }, memory)) {
      values.push(
        ...debugInfo
          .scope(memory, frame)
          .locals()
          .map(({ value }) => value),
      );
    }
  }
  const found = values.filter((value) => value !== undefined);
  const all = found.flatMap((value) => [
    value,
    ...value.children(0, 10).map((child) => child.value),
  ]);
  return all.map((value) => value.type.name + debugInfo.format(value)).length;
}

function mutationsOf(original: Buffer, start: number, length: number) {
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(length - 1)), byte), {
    minLength: 1,
    maxLength: 8,
  });
  return edits.map((changes) => {
    const bytes = Buffer.from(original);
    changes.forEach(([offset, value]) => (bytes[start + offset] = value));
    return bytes;
  });
}

function sectionsOf(elf: string) {
  const rows = binutil('readelf', '-SW', elf).matchAll(
    /\] (\.debug_\w+|\.symtab) +\w+ +\w+ (\w+) (\w+)/g,
  );
  return [...rows].map(([, name, offset, size]) => ({
    name,
    offset: parseInt(offset, 16),
    size: parseInt(size, 16),
  }));
}

describe.each([
  ['-gdwarf-2', '-g'],
  ['-gdwarf-5', '-g3'],
])('with %s %s', (...flags) => {
  const elf = () => buildSample('-O2', ...flags);

  test('a damaged debug section costs neither the program nor more than one warning', () => {
    const original = readFileSync(elf());
    const intact = parseImage(original, 'image');
    expect(explore(intact)).toBeGreaterThan(50);
    expect(intact.debugInfo.warning).toBeUndefined();
    const damaged = sectionsOf(elf()).map(({ offset, size }) =>
      mutationsOf(original, offset, size),
    );
    let warned = 0;
    const property = fc.property(fc.oneof(...damaged), (bytes) => {
      const image = parseImage(bytes, 'image');
      const warnings: string[] = [];
      image.debugInfo.warned.on((warning) => warnings.push(warning));
      explore(image);
      expect(Buffer.compare(image.segments[0].bytes, intact.segments[0].bytes)).toBe(0);
      expect(warnings.length).toBeLessThan(2);
      warned += warnings.length;
    });
    fc.assert(property, { seed: SEED, numRuns: 200, endOnFailure: true });
    expect(warned).toBeGreaterThan(30);
  });

  test('damage to one unit leaves the other units', () => {
    const bytes = readFileSync(elf());
    const info = sectionsOf(elf()).find(({ name }) => name === '.debug_info')!;
    bytes.fill(0xff, info.offset + 20, info.offset + 200);
    const { debugInfo } = parseImage(bytes, 'image');
    expect(debugInfo.globals.find('head')).toBeUndefined();
    expect(debugInfo.globals.find('the_secret')?.type.name).toBe('struct secret');
    expect(debugInfo.warning).toMatch(/damaged/);
  });
});

test('damaged headers, HEX and raw images are read or refused', () => {
  const elf = buildSample('-O2', '-gdwarf-5');
  const [whole, hex, raw] = [
    readFileSync(elf),
    objcopy(elf, '-O', 'ihex'),
    objcopy(elf, '-O', 'binary'),
  ];
  const sectionHeaders = whole.readUInt32LE(32);
  const files = fc.oneof(
    mutationsOf(whole, 0, 0x80),
    mutationsOf(whole, sectionHeaders, whole.length - sectionHeaders),
    mutationsOf(hex, 0, hex.length),
    mutationsOf(raw, 0, 0x40),
    fc.uint8Array({ maxLength: 64 }),
  );
  const outcomes = fc.sample(files, { seed: SEED, numRuns: 400 }).map((bytes) => {
    const image = orRefusal(() => parseImage(bytes, 'image'));
    return image && explore(image) >= 0 ? 'read' : 'refused';
  });
  expect(new Set(outcomes)).toEqual(new Set(['read', 'refused']));
});

test('random registers, stacks and code unwind to a bounded stack', () => {
  const { debugInfo, segments } = parseImage(readFileSync(buildSample('-O0')), 'image');
  const word = fc.oneof(
    fc.integer({ min: 0x08000000, max: 0x08000400 }),
    fc.nat(63).map((index) => RAM.start + 4 * index),
    fc.constantFrom(0, 0xfffffff1, 0xfffffff9, 0xfffffffd, 0x01000000, 0x0100000b),
    fc.nat(0xffffffff),
  );
  const words = (length: number) => fc.array(word, { minLength: length, maxLength: length });
  const property = fc.property(words(17), words(64), (registers, stack) => {
    const bytes = new Uint8Array(Uint32Array.from(stack).buffer);
    const memory = memoryOf([...segments, { address: RAM.start, bytes }]);
    const frames = debugInfo.unwind({ registers, psp: registers[16] }, memory);
    expect(frames.length).toBeGreaterThan(0);
    expect(frames.length).toBeLessThan(64);
  });
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

test('any run of tokens gives a value or an explained error', () => {
  const { debugInfo, scope } = openAtRest(buildSample('-O0'));
  const operand = fc.constantFrom(
    ...NAMES,
    ...'head.next ratio big config.trim 0 1 -1 1e300 0xffffffff \'x\' "text" $pc constructor __proto__'.split(
      ' ',
    ),
  );
  const type = fc.constantFrom(
    'int',
    'char *',
    'void',
    'float',
    'node_t',
    'bool',
    'int[4000000000]',
    'void **',
  );
  const operator = fc.constantFrom(...'+ - * / % << >> & < == && = += @ ->'.split(' '));
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const inner = tie('expression');
    const shapes = [
      fc.tuple(inner, operator, inner).map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(fc.constantFrom('*', '&', '-', '~', '!', '++', 'sizeof '), inner)
        .map((parts) => parts.join('')),
      fc.tuple(type, inner).map(([name, value]) => `(${name})${value}`),
      fc.tuple(inner, inner).map(([base, index]) => `${base}[${index}]`),
      fc.tuple(inner, inner, inner).map((parts) => `strncmp(${parts})`),
      fc
        .tuple(inner, inner, inner)
        .map(([first, second, third]) => `(${first} ? ${second} : ${third})`),
    ];
    return { expression: fc.oneof({ maxDepth: 3, depthSize: 'small' }, operand, ...shapes) };
  });
  const spliced = fc
    .tuple(expression, fc.nat(20), fc.string({ maxLength: 2 }))
    .map(([text, at, extra]) => {
      return text.slice(0, at) + extra + text.slice(at + 1);
    });
  const shown = fc
    .sample(fc.oneof(expression, spliced), { seed: SEED, numRuns: 4000 })
    .filter((text) => {
      const value = orRefusal(() => scope.evaluate(text, { write: () => undefined }));
      return value && debugInfo.format(value) + value.type.name + value.children(0, 3).length;
    });
  expect(shown.length).toBeGreaterThan(400);
});
