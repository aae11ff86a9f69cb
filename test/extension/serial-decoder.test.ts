import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SerialDecoder } from '../../runtime/support/serial-decoder';

const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** Decodes in chunks of a size. A slow line falls quiet after each chunk. */
function decode(bytes: Uint8Array, size: number, { slow = false, decoder = auto() } = {}) {
  let text = '';
  for (let at = 0; at < bytes.length; at += size) {
    text += decoder.push(bytes.subarray(at, at + size)) + (slow ? decoder.flush() : '');
  }
  return text + decoder.flush();
}

function auto() {
  return new SerialDecoder('auto');
}

// The bytes are from `iconv -t gbk`.
const GBK = [
  ['串口打开失败\r\n', 'b4ae bfda b4f2 bfaa caa7 b0dc 0d0a'],
  ['系统: ok', 'cfb5 cdb3 3a20 6f6b'],
  ['模块 v1', 'c4a3 bfe9 2076 31'],
  ['通信', 'cda8 d0c5'],
  ['設備 1', 'd44f 82e4 2031'],
];

test.each(GBK)('GBK %j reads the same however it is cut', (text, digits) => {
  for (const size of [1, 2, 3, 5, 100]) {
    expect(decode(hex(digits), size)).toBe(text);
    expect(decode(hex(digits), size, { slow: true })).toBe(text);
  }
});

test.each(['温度 25°C\r\n', '25°C, 3 µs, 10 kΩ', 'Привет, да', '设备 ✓ 🙂 é', '中'.repeat(200)])(
  'UTF-8 %j reads the same however it is cut',
  (text) => {
    for (const size of [1, 2, 3, 5, 100]) {
      expect(decode(Buffer.from(text), size)).toBe(text);
      expect(decode(Buffer.from(text), size, { slow: true })).toBe(text);
    }
  },
);

test('one firmware may print both encodings', () => {
  const bytes = Buffer.concat([Buffer.from('打开\n'), hex('b4ae bfda 0a'), Buffer.from('关闭\n')]);
  expect(decode(bytes, 1)).toBe('打开\n串口\n关闭\n');
});

test('typing follows the encoding that the firmware was last heard in', () => {
  const decoder = auto();
  expect(decoder.encoding).toBe('utf-8');
  decoder.push(hex('b4ae bfda 0a'));
  expect(decoder.encoding).toBe('gbk');
});

test('the setting decides bytes that are valid in both encodings', () => {
  expect(decode(hex('c2b7'), 1, { decoder: new SerialDecoder('gbk') })).toBe('路');
  expect(decode(hex('cfb5 cdb3'), 1, { decoder: new SerialDecoder('utf-8') })).toBe('ϵͳ');
});

test('a stray byte does not swallow the line end after it', () => {
  expect(decode(hex('41 e4 0d 0a 42'), 1)).toBe('A\ufffd\r\nB');
});

test('after any noise, the next line is shown whole and at once', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 300 }), fc.nat(9), (noise, size) => {
    const decoder = auto();
    decode(noise, size + 1, { decoder });
    expect(decoder.push(Buffer.from('\r\nmsh >'))).toMatch(/\r\nmsh >$/);
    expect(decoder.isHolding).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
