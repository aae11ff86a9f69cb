import { describe, expect, it } from 'vitest';
import { lineOf } from '../support/lab';
import { useFixture } from './fixture';

const { play, source } = useFixture();

async function expectPass(...args: Parameters<typeof play>) {
  const result = await play(...args);
  expect(result.failure).toBeUndefined();
  expect(result.outcome).toBe('passed');
  return result;
}

describe('a scenario', () => {
  it('types, and expects text, patterns, hex and absence', () =>
    expectPass([
      'expect: "msh"',
      'type: "say hello\\r"',
      'expect: { text: "said hello\\nand", within: 10ms }',
      "expect: { pattern: 'was \\d+ words$', port: UART1 }",
      'expect: { hex: 6d 73 68 }',
      'expect: { text: hello, absent: true, within: 100ms }',
    ]));

  it('may type or send as its very first step', async () => {
    await expectPass(['type: "say one\\r"', 'expect: you said one']);
    await expectPass(['send: "say two\\r"', 'expect: you said two']);
  });

  it('finds Chinese text in GBK output', () =>
    expectPass(['type: "gbk\\r"', 'expect: 串口', "expect: { pattern: '^ ready' }"]));

  it('sends a file, and types a script saved on Windows', () =>
    expectPass(
      [
        'send: { file: data\\line.bin }',
        'expect: said file',
        'script: setup.msh',
        'expect: said a',
        'expect: said b',
      ],
      {
        'data/line.bin': 'say file\r',
        'setup.msh': Buffer.from('\ufeff# set-up\r\nsay a\r\nsay b\r\n', 'utf16le'),
      },
    ));

  it('takes exactly the virtual time that it waits', async () => {
    expect((await expectPass(['wait: 1.5s', 'wait: 250ms'])).timeMs).toBe(1750);
  });

  it('drives and expects pins, and reads variables of every kind', () =>
    expectPass([
      'pin: { name: PB5, expect: low }',
      'wait: 50ms',
      'pin: { name: PA0, drive: low }',
      'pin: { name: pb5, expect: high, within: 1ms }',
      'pin: { name: PA0, drive: release }',
      'variable: { name: app.presses, equals: 1 }',
      'variable: { name: app.presses > 1, equals: false }',
      'variable: { name: app.mode, equals: MODE_BUSY }',
      'variable: { name: app.name, equals: pump }',
      'variable: { name: app.gain, equals: 0.1 }',
      'variable: { name: app.big, equals: "0xFFFFFFFFFFFFFFFF" }',
      'variable: { name: app.taps, equals: [1, -2, 3] }',
    ]));

  it("calls the device interface, and asserts on a device's flags and count", () =>
    expectPass([
      'device: { name: uart2, type: Char, refCount: 0, notFlags: [ACTIVATED, OPEN] }',
      'call: { device: uart2, operation: open, flags: [RDWR, INT_RX], returns: 0 }',
      'device: { name: uart2, refCount: 1, flags: [ACTIVATED, INT_RX], openFlags: OPEN, notOpenFlags: DMA_RX }',
      'send: { port: usart2, hex: 00 ff }',
      'call: { device: uart2, operation: read, size: 8, hex: 00 ff, returns: 2 }',
      'call: { device: uart2, operation: write, text: pong }',
      'expect: { port: usart2, text: pong }',
      'device: { name: uart9, registered: false }',
    ]));

  it('injects a failing rt_malloc', () =>
    expectPass([
      'expect: msh',
      'inject: { kind: malloc }',
      'type: "allocate\\rallocate\\r"',
      'expect: block is null',
      'expect: block is there',
    ]));

  it('passes with a finding or an exit that it expects, or whose check is off', async () => {
    const line = lineOf(source, '/* unbalanced */');
    await expectPass([
      'type: "misuse\\r"',
      `finding: { rule: unbalanced-close, file: fixture.c, line: ${line} }`,
    ]);
    await expectPass(
      ['type: "misuse\\r"', 'wait: 50ms'],
      {},
      'checks: { unbalanced-close: false }',
    );
    await expectPass(['type: "quit\\r"', 'exit: 4']);
  });

  it.each([
    [
      ['type: "say a\\r"', 'expect: { text: said b, within: 20ms }'],
      { expected: '"said b"', actual: /you said a/ },
    ],
    [['expect: msh', 'expect: { text: msh, within: 1s }'], { message: /within 1 s/ }],
    [
      ['type: "say a\\r"', 'expect: { text: said, absent: true }'],
      { expected: 'no "said" for 5 s' },
    ],
    [
      ['wait: 1ms', 'expect: { port: usart3, hex: ff, within: 1ms }'],
      { expected: 'ff', actual: 'nothing' },
    ],
    [['wait: 50ms', 'pin: { name: PB5, expect: high, within: 1s }'], { actual: 'low (output)' }],
    [
      ['wait: 1ms', 'device: { name: uart1, flags: [SUSPENDED], refCount: 9 }'],
      { expected: 'SUSPENDED set, ref_count 9' },
    ],
    [['wait: 1ms', 'device: { name: gat }'], { actual: /Did you mean "gate"/ }],
    [['wait: 1ms', 'variable: { name: app.presses, equals: 2 }'], { expected: '2', actual: '0' }],
    [['wait: 1ms', 'variable: { name: app.name, equals: pum }'], { actual: /"pump"/ }],
    [['wait: 1ms', 'variable: { name: app.pressed, equals: 0 }'], { actual: /pressed/ }],
    [
      ['wait: 1ms', 'call: { device: gate, operation: control, cmd: 1, returns: 0 }'],
      { actual: '-10 (-RT_EINVAL)' },
    ],
    [['wait: 1ms', 'finding: { rule: rx-overrun, within: 10ms }'], { actual: 'no findings' }],
    [
      ['expect: msh', 'type: "misuse\\r\\r"'],
      { message: /^Unexpected finding: fixture.c:\d+: unbalanced-close/ },
    ],
    [['type: "quit\\r"', 'expect: never'], { message: /before the firmware exited with status 4/ }],
    [['type: "quit\\r"', 'wait: 1s'], { message: /exited with status 4/ }],
    [['type: "quit\\r"', 'exit: 0'], { expected: 'status 0', actual: 'status 4' }],
  ])('fails at the second of %j, and says what came', async (steps, details) => {
    const { outcome, failure } = await play(steps);
    expect([outcome, failure.line]).toEqual(['failed', 4]);
    for (const [key, wanted] of Object.entries(details)) {
      expect(failure[key]).toEqual(
        wanted instanceof RegExp ? expect.stringMatching(wanted) : wanted,
      );
    }
  });
});
