import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../runtime/scenario/scenario';
import { scenarioSchema } from '../../runtime/scenario/schema';
import { UserError } from '../../runtime/support/errors';
import { parseYaml } from '../../runtime/support/yaml-file';
import { scratchFolder } from '../support/tools';

const SAMPLE = `version: 1
program: build/rtthread.elf
steps:
  - expect: "msh" # COMMENT
  - send: { port: usart2, hex: 01 03 ff }
  - expect: { port: usart2, pattern: 'ok \\d+', within: 200ms }
  - inject: { kind: burst, count: 3 }
  - device: { name: uart1, flags: [ACTIVATED, INT_RX] }
`;

function load(content: string | Uint8Array) {
  const folder = scratchFolder({
    'a.rtlab.yaml': content,
    'build/rtthread.elf': '',
    'Debug/main.elf': '',
  });
  const { firmware, steps } = loadScenario(path.join(folder, 'a.rtlab.yaml'));
  return { program: firmware.program && path.relative(folder, firmware.program), steps };
}

function utf16(text: string, bigEndian = false) {
  const bytes = Buffer.from(text, 'utf16le');
  return bigEndian ? bytes.swap16() : bytes;
}

describe('a scenario file', () => {
  it('is read with the line of each step', () => {
    expect(load(SAMPLE)).toEqual({
      program: path.join('build', 'rtthread.elf'),
      steps: [
        { line: 4, step: { expect: { text: 'msh' } } },
        { line: 5, step: { send: { port: 'usart2', hex: Buffer.from([1, 3, 255]) } } },
        { line: 6, step: { expect: { port: 'usart2', pattern: /ok \d+/m, within: '200ms' } } },
        { line: 7, step: { inject: { kind: 'burst', count: 3 } } },
        { line: 8, step: { device: { name: 'uart1', flags: ['ACTIVATED', 'INT_RX'] } } },
      ],
    });
  });

  it.each([
    ['a byte-order mark', `\ufeff${SAMPLE}`],
    ['a quoted version', SAMPLE.replace('version: 1', 'version: "1"')],
    ['CRLF', SAMPLE.replaceAll('\n', '\r\n')],
    ['UTF-16 LE', utf16(`\ufeff${SAMPLE}`)],
    ['UTF-16 BE', utf16(`\ufeff${SAMPLE}`, true)],
    ['UTF-16 with no mark', utf16(SAMPLE)],
    ['a GBK comment', Buffer.from(SAMPLE.replace('COMMENT', '\xb4\xae\xbf\xda'), 'latin1')],
    ['a backslash path', SAMPLE.replace('build/', 'build\\')],
    [
      'a backslash path in double quotes',
      SAMPLE.replace('build/rtthread.elf', '"build\\rtthread.elf"'),
    ],
    ['an escaped backslash path', SAMPLE.replace('build/rtthread.elf', '"build\\\\rtthread.elf"')],
    ['other spellings of ports', SAMPLE.replaceAll('usart2', 'UART2')],
    ['flags by their C names', SAMPLE.replace('INT_RX', 'RT_DEVICE_FLAG_INT_RX')],
  ])('means the same with %s', (_, variant) => {
    expect(load(variant)).toEqual(load(SAMPLE));
  });

  it('takes a backslash that YAML has no escape for as a separator too', () => {
    expect(load('program: "Debug\\main.elf"\nsteps: [wait: 1s]').program).toBe(
      path.join('Debug', 'main.elf'),
    );
  });

  it('keeps text that looks like a number as it was written', () => {
    const { steps } = load(
      'steps:\n  - expect: 1.10\n  - type: 0x10\n  - send: { hex: 0103 }\n  - send: { hex: 1e10 }',
    );
    expect(steps.map(({ step }) => step)).toEqual([
      { expect: { text: '1.10' } },
      { type: { text: '0x10' } },
      { send: { hex: Buffer.from([0x01, 0x03]) } },
      { send: { hex: Buffer.from([0x1e, 0x10]) } },
    ]);
  });

  it.each([
    ['porgram: a.elf\nsteps: [wait: 1s]', ':1: Unknown key "porgram". Did you mean "program"?'],
    [
      'steps:\n  - wait: 1s\n  - expect:\n      text: a\n      withn: 1s',
      ':5: Unknown key "withn". Did you mean "within"?',
    ],
    [
      'steps:\n  - device: { name: a, refcount: 1 }',
      ':2: Unknown key "refcount". Did you mean "refCount"?',
    ],
    [
      'steps:\n  - device: { name: a, flags: [INT_XR] }',
      ':2: "INT_XR" is not a device flag. Did you mean "INT_',
    ],
    [
      'steps:\n  - finding: rx-overun',
      ':2: "finding" cannot be "rx-overun". Did you mean "rx-overrun"?',
    ],
    ['steps:\n  - inject: { kind: nosie }', ':2: "kind" cannot be "nosie". Did you mean "noise"?'],
    [
      'checks: { hard-falt: false }\nsteps: [wait: 1s]',
      ':1: Unknown key "hard-falt". Did you mean "hard-fault"?',
    ],
    ['steps:\n  - wait: 50', ':2: "50" is not a time'],
    ['steps:\n  - expect:', ':2: "expect" has no value.'],
    ['steps:\n  - expect: ""', ':2: This is empty'],
    ['steps:\n  - expect: [a, b]', ':2: "expect" must be '],
    ['steps:\n  - expect: { pattern: "(" }', ':2: Invalid regular expression'],
    ['steps:\n  - send: { text: a, hex: ff }', 'not both "text" and "hex"'],
    ['steps:\n  - type: a\n    expect: b', 'not both "type" and "expect"'],
    ['steps:\n  - send: { hex: 1 2 }', ':2: "1" is not hex'],
    ['steps:\n  - send: { port: com3, text: a }', ':2: Unknown port "com3"'],
    ['steps:\n  - send: { file: gone.bin }', ':2: gone.bin does not exist'],
    ['version: 2\nsteps: [wait: 1s]', ':1: "version" cannot be 2'],
    ['program: a\nsources: [b]\nsteps: [wait: 1s]', ':2: Give "program" or "sources", not both.'],
    ['steps: []', 'at least one step'],
    ['', ':1: "steps" is missing.'],
    ['steps:\n\t- wait: 1s', ':2: Tabs are not allowed as indentation. Indent with spaces.'],
    [`steps: ${'['.repeat(50_000)}`, 'nested deeper than the limit of 100'],
    [`steps:\n${'- '.repeat(50_000)}`, 'nested deeper than the limit of 100'],
    ['steps: &a [*a]', ':1: '],
    [`# ${'x'.repeat(5 << 20)}`, 'larger than the limit of 4 MB'],
  ])('is refused with the line and the cause (%#)', (text, message) => {
    expect(() => load(text)).toThrow(UserError);
    expect(() => load(text)).toThrow(message);
  });

  it('is either read or refused in words, however it is damaged', () => {
    const junk = fc.constantFrom(
      ...'[]{}:,-#&*!|>"\'\\ \n\t?%@0',
      '',
      '__proto__',
      '<<: ',
      '!!binary ',
      '&a ',
      '*a',
    );
    const edits = fc.array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(8), junk), {
      minLength: 1,
      maxLength: 5,
    });
    fc.assert(
      fc.property(edits, (changes) => {
        const text = changes.reduce(
          (old, [at, cut, put]) => old.slice(0, at) + put + old.slice(at + cut),
          SAMPLE,
        );
        try {
          expect(parseYaml(text, 'a.yaml', scenarioSchema).data.steps.length).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(UserError);
        }
      }),
      { seed: 7, numRuns: 500 },
    );
  });
});
