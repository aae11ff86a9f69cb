import { beforeAll, describe, expect, test } from 'vitest';
import {
  type EvaluateOptions,
  findMember,
  loadImage,
  parseExpression,
  pointerTo,
  structOf,
  UNSIGNED,
  Value,
  type Write,
} from '../../runtime/debuginfo';
import { UserError } from '../../runtime/support/errors';
import { askGdb, scalarsInText, scalarsInValue } from './gdb';
import { build, buildSample, openAtRest } from './programs';

const LIKE_GDB = [
  ...['head', '*head.next', 'head.next->corner.x', 'tail.bytes[3]', 'tail.word', 'config', 'grid'],
  ...['config.trim', 'config.wide', 'config.wide >> 4', 'tail.secret->code'],
  ...['grid[1]', 'grid[1][2]', '*(*(grid + 1) + 1)', '&grid[1][2] - &grid[0][0]', '&grid + 1'],
  ...['*greeting', 'greeting[4]', 'greeting + 2', 'big', 'big / 7', 'big % 7', '-big >> 33'],
  ...['heading', 'BLUE', 'BLUE + BACK', '(enum colour)5', 'head.colour == GREEN', '&head.corner.y'],
  ...['small + small', '(signed char)small', '(uint8_t)-1', '(short)0x18000', '~small', '-small'],
  ...['-1 < 1u', '-1 < 1', '1 - 2u', '0xffffffff + 1', '2147483647 + 1LL', '-7 / 2', '-7 % 2'],
  ...[
    '1 + 2 * 3 << 1 | 1',
    '6 & 3 ^ 8',
    '10 - 3 - 2',
    '!0 + !5',
    '1 < 2 == 1',
    '017 + 0x10 + 0b11',
  ],
  ...['0 && *(int *)4', '1 || 1 / 0', 'small > 100 ? 1 : 2', '0 ? 1 : 0 ? 2 : 3', "'a' + '\\n'"],
  ...['(int)(precise * 3)', '(int)(ratio * 100)', '(long long)1e10', '7 / 2.0 > 3', '(int)-2.9'],
  ...[
    'sizeof(node_t)',
    'sizeof head.name',
    'sizeof(struct config)',
    'sizeof(grid) / sizeof(grid[0])',
  ],
  ...[
    'sizeof(long long)',
    'sizeof(char *)',
    'sizeof *tail.next',
    'sizeof(small + 1)',
    'sizeof(int[3])',
  ],
  ...[
    '((node_t *)head.next)->colour',
    '((struct node *)&tail)->corner',
    '(status_t)-1',
    '(small) - 1',
  ],
  ...[
    '&((struct node *)0)->corner',
    '*(short (*)[2])&tail.corner',
    'grid[0][1]@3',
    '(char *)&head + 1',
  ],
  ...['(const volatile unsigned long)big', '*(struct point *)&tail.word', '(unsigned short)-1 * 2'],
];
const TYPED = [
  'head',
  'head.visit',
  'head.next',
  'grid',
  '&grid',
  'greeting',
  'ratio',
  'scale',
  'head.name',
];

describe.each(['-gdwarf-2', '-gdwarf-5'])('with %s', (version) => {
  const elf = () => buildSample('-O2', version);

  test('expressions have the values that GDB gives them', () => {
    const { scope } = openAtRest(elf());
    const answers = askGdb(
      elf(),
      LIKE_GDB.map((expression) => `output ${expression}`),
    );
    // GDB writes a pointer's type before it.
    const expected = answers.map((answer) => scalarsInText(answer.replace(/^\(.*\) /, '')));
    const ours = LIKE_GDB.map((expression) => scalarsInValue(scope.evaluate(expression)));
    const label = (values: string[][]) =>
      values.map((value, index) => `${LIKE_GDB[index]} = ${value}`);
    expect(label(ours)).toEqual(label(expected));
  });

  test('types are named as GDB names them', () => {
    const { scope } = openAtRest(elf());
    const expected = askGdb(
      elf(),
      TYPED.map((expression) => `whatis ${expression}`),
    );
    expect(TYPED.map((expression) => `type = ${scope.evaluate(expression).type.name}`)).toEqual(
      expected,
    );
  });
});

describe('values', () => {
  let program: ReturnType<typeof openAtRest>;
  beforeAll(() => {
    program = openAtRest(buildSample('-O0'));
  });
  const show = (expression: string, options?: EvaluateOptions) => {
    return program.debugInfo.format(program.scope.evaluate(expression, options));
  };

  test.each([
    ['head.name', '"head"'],
    ['greeting', /^0x08\w{6} "hi \\"you\\"\\n"$/],
    ['head.next', /^0x2\w{7} <tail>$/],
    ['head.visit', /^0x08\w{6} <visit>$/],
    ['&tail.corner', /<tail\+0xc>$/],
    ['tail.next', '0x00000000'],
    ['tail.corner', '{x = -3, y = 4}'],
    ['grid', '{{1, 2, 3}, {4, 5, 6}}'],
    ['head.name[0]', "104 'h'"],
    ['small', '200'],
    // C promotes a narrow unsigned bit field to int. GDB does not.
    ['config.data_bits - 9', '-1'],
    ['ready', 'true'],
    ['ratio', '0.1'],
    ['precise / 0', '-inf'],
    ['(enum colour)3', '3'],
    ['*tail.next', '<cannot read 0x00000000>'],
    ['(char *)0x50000000', '0x50000000 <cannot read 0x50000000>'],
    ['1 ? 1 : 2.5f', '1'],
    ['sizeof(1 ? 1 : 2.5)', '8'],
    ['head.next != RT_NULL', '1'],
    ['(unsigned)&head & 3', '0'],
    ['(rt_uint16_t)-1', '65535'],
    ['strcmp(head.name, "head") == 0 && strncmp(tail.name, "tab", 2) == 0', '1'],
    ['strlen(greeting)', '9'],
  ])('%s shows as %s', (expression, expected) => {
    expect(show(expression)).toEqual(
      expected instanceof RegExp ? expect.stringMatching(expected) : expected,
    );
  });

  test('hexadecimal shows the bits of the type', () => {
    const value = program.scope.evaluate('tail.corner');
    expect(program.debugInfo.format(value, { hex: true })).toBe('{x = 0xfffd, y = 0x4}');
  });

  test.each([
    ['nothing', /no variable, function or constant "nothing"/],
    ['head.nothing', /node_t has no member "nothing"/],
    ['(struct nothing *)0', /no type "struct nothing"/],
    ['$r0', /no register "\$r0"/],
    ['1 / 0', /Division by zero/],
    ['head + 1', /node_t is not a number/],
    ['*small', /not a pointer or an array/],
    ['*(void *)&head', /Cast the void \*/],
    ['&config.trim', /bit field/],
    ['ratio % 2', /needs integers/],
    ['head.name == "head"', /strcmp/],
    ['scale(1)', /Cannot call scale/],
    ['small = 1', /cannot assign here/],
    ['1 +', /Expected a value at the end/],
    ['(1', /Expected "\)"/],
    ['1 2', /Expected an operator before "2"/],
    ['09', /"09" is not a number/],
    ['0x10000000000000000', /64 bits/],
    ['"open', /closing "/],
    ['('.repeat(300), /limit of 200 levels/],
    ['1+'.repeat(300), /limit of 200 levels/],
    ['1'.repeat(5000), /limit of 4096 characters/],
  ])('a mistake is explained: %#', (expression, message) => {
    expect(() => program.scope.evaluate(expression)).toThrow(message);
    expect(() => program.scope.evaluate(expression)).toThrow(UserError);
  });

  test('an expression can be parsed before there is a scope', () => {
    expect(program.scope.evaluate(parseExpression('(status_t) -2 * (small) - 1')).toNumber()).toBe(
      -401,
    );
    expect(() => parseExpression('a ==')).toThrow(UserError);
  });

  test('the caller supplies names that the debug information lacks, but does not hide any', () => {
    const registers = structOf('USART_TypeDef', 8, [{ name: 'DR', offset: 4, type: UNSIGNED }]);
    const grid = program.debugInfo.globals.find('grid')!.address;
    const resolve = () => Value.of(program.memory, grid, pointerTo(registers));
    expect(show('USART1->DR + small', { resolve })).toBe('202');
  });

  test('children page through arrays, and follow pointers that lead somewhere', () => {
    const children = (expression: string, start?: number, count?: number) => {
      const found = program.scope.evaluate(expression).children(start, count);
      return found.map(({ name, value }) => `${name} ${program.debugInfo.format(value)}`);
    };
    expect(children('grid[1]', 1, 5)).toEqual(['[1] 5', '[2] 6']);
    expect(children('&head.corner')).toEqual(['x 1', 'y 2']);
    expect(children('&big')).toEqual(['* -5000000000']);
    expect([children('tail.next'), children('head.visit'), children('small')]).toEqual([
      [],
      [],
      [],
    ]);
  });
});

describe.each([
  ['-gdwarf-5', '-g3'],
  ['-gdwarf-2', '-g3'],
  ['-gdwarf-2', '-g3', '-gstrict-dwarf'],
])('macros recorded by %s %s %s', (...flags) => {
  const source = `#include <stdint.h>
    #define SIZE (1u << SHIFT)
    #define SHIFT 3
    #define SUM 1 + 2
    #define BYTE uint8_t
    #define LAST table[SIZE - 1]
    #define itself itself
    #define TWICE(x) (2 * (x))
    BYTE table[SIZE] = {[7] = 200};
    int main(void) { return LAST; }`;
  const elf = () => build([...flags, 'case.c'], { 'case.c': source });

  test('expand as they do in GDB', () => {
    const expressions = ['SIZE', 'SUM * 2', 'LAST + 0', '(BYTE)-1 + 0', 'UINT16_MAX'];
    const [, ...answers] = askGdb(elf(), [
      'list main',
      ...expressions.map((text) => `output ${text}`),
    ]);
    const { scope } = openAtRest(elf());
    expect(expressions.map((text) => String(scope.evaluate(text).toNumber()))).toEqual(answers);
  });

  test('are not expanded in themselves, or with parameters', () => {
    const { scope } = openAtRest(elf());
    expect(() => scope.evaluate('itself')).toThrow(/no variable/);
    expect(() => scope.evaluate('TWICE(2)')).toThrow(/Cannot call TWICE/);
  });
});

describe('assignment', () => {
  test.each([
    ['config.trim = -16', '-16', 'config', /data_bits = 8, trim = -16, buffer = 64/],
    ['config.data_bits = 0x1f', '15', 'config', /data_bits = 15, trim = -3/],
    ['small += 100', "44 ','", 'small', /^44/],
    ['grid[0][0]++', '1', 'grid[0]', /^{2, 2, 3}$/],
    ['ratio = 2', '2', 'ratio * 2', /^4$/],
    ['ready = 256', 'true', 'ready', /^true$/],
    ['big = small = 1', '1', 'big', /^1$/],
    ['head.colour = BLUE', 'BLUE', 'head.colour', /^BLUE$/],
    ['head.corner = tail.corner', '{x = -3, y = 4}', 'head.corner.x', /^-3$/],
    ['head.name = "new"', '"new"', 'head.name', /^"new"$/],
    ['head.visit = main', /<main>/, '(unsigned)head.visit & 1', /^1$/],
  ])('%s', (assignment, result, probe, after) => {
    const { debugInfo, scope, memory } = openAtRest(buildSample('-O0'));
    const write = (change: Write) => {
      if (change.kind === 'memory') {
        memory.peekBytes(change.address, change.bytes.length)!.set(change.bytes);
      }
    };
    expect(debugInfo.format(scope.evaluate(assignment, { write }))).toMatch(result);
    expect(debugInfo.format(scope.evaluate(probe))).toMatch(after);
  });

  test('goes to a register, or to the stack where the register is kept', () => {
    const { debugInfo, memory } = openAtRest(buildSample('-O2', '-gdwarf-5'));
    const registers = Array.from({ length: 16 }, () => 0x00020001);
    registers[15] = debugInfo.functions.find('scale')!.entry;
    const writesOf = (expression: string, savedAt?: number[]) => {
      const writes: Write[] = [];
      const [frame] = debugInfo.unwind({ registers, savedAt }, memory);
      debugInfo
        .scope(memory, frame)
        .evaluate(expression, { write: (change) => writes.push(change) });
      return writes;
    };
    expect(writesOf('factor = -1')).toEqual([{ kind: 'register', register: 0, value: 0xffffffff }]);
    expect(writesOf('$r5 = $r1 >> 16')).toEqual([{ kind: 'register', register: 5, value: 2 }]);
    expect(writesOf('factor = 7', [0x20000400])).toEqual([
      { kind: 'memory', address: 0x20000400, bytes: Buffer.of(7, 0, 0, 0) },
    ]);
    expect(() => writesOf('3 = 4')).toThrow(/Cannot assign/);
    expect(() => writesOf('head.name = "much too long"')).toThrow(/Cannot assign/);
  });
});

describe.each(['-gdwarf-2', '-flto'])('look-ups by name and address under %s', (flag) => {
  const open = () => loadImage(buildSample('-O2', flag)).debugInfo;

  test('find types, members and enumerators', () => {
    const { types } = open();
    expect(findMember(types.struct('node')!, 'corner.y')?.offset).toBe(14);
    expect(findMember(types.typedef('node_t')!, 'bytes')?.offset).toBe(16);
    expect(types.typedef('result_t')?.typedefs).toEqual(['result_t', 'status_t']);
    expect(types.struct('secret')?.size).toBe(4);
    expect(types.enum('direction')?.enumerators[0]).toEqual({ name: 'BACK', value: -1 });
    expect(types.enumerator('BLUE')).toMatchObject({ value: 6, type: { name: 'enum colour' } });
    expect([types.struct('nothing'), types.enumerator('head')]).toEqual([undefined, undefined]);
  });

  test("find variables, also a function's static one", () => {
    const { globals, symbols } = open();
    const head = globals.find('head')!;
    expect(head.address).toBe(symbols.find('head')?.address);
    expect(globals.at(head.address + 9)?.name).toBe('head');
    const history = symbols.all.find(({ name }) => name.startsWith('history'))!;
    expect(globals.at(history.address)?.name).toBe('history');
    expect(globals.find('nothing')).toBeUndefined();
  });

  test('prefer the static variable of the file that a frame is in', () => {
    const { debugInfo, memory } = openAtRest(buildSample('-O2', flag));
    const callsIn = (name: string) => {
      const registers = Array.from({ length: 16 }, () => debugInfo.functions.find(name)!.entry);
      const scope = debugInfo.scope(memory, debugInfo.unwind({ registers }, memory)[0]);
      expect(scope.statics().filter((variable) => variable.name === 'calls')).toHaveLength(1);
      return scope.evaluate('calls').toNumber();
    };
    expect([callsIn('scale'), callsIn('widen')]).toEqual([100, 1]);
  });
});
