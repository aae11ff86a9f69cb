import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { Backlog } from '../../extension/terminal/backlog';
import { HexScreen } from '../../extension/terminal/hex-screen';
import { TextScreen } from '../../extension/terminal/text-screen';

function hexScreen(columns = 80) {
  const sent: string[] = [];
  let written = '';
  const screen = new HexScreen(
    {
      write: (text) => (written += text),
      send: (bytes) => sent.push(Buffer.from(bytes).toString('hex')),
    },
    columns,
  );
  return { screen, sent, shown: () => stripVTControlCharacters(written) };
}

test('hex mode shows offsets, bytes and their printable characters', () => {
  const { screen, shown } = hexScreen();
  screen.show(Buffer.from('0123456789abcdef\x00\x1b\xffA', 'latin1'));
  expect(shown()).toContain(
    '000000  30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 66  0123456789abcdef\r\n' +
      `000010  ${'00 1b ff 41'.padEnd(48)} ...A\r\n`,
  );
});

test('a narrow terminal gets shorter rows', () => {
  const { screen, shown } = hexScreen(50);
  screen.show(Buffer.from('0123456789'));
  expect(shown()).toContain('000000  30 31 32 33 34 35 36 37  01234567\r\n000008  38 39');
});

test.each([
  ['0103ff\r', ['0103ff']],
  ['1 3 A\r', ['01030a']],
  ['0x01, 0x3, 0xFF\r', ['0103ff']],
  ['012\x7f3\r', ['0103']],
  ['01\x1b[A\x1b[D02zz\r', ['0102']],
  ['\r01\r02\r03', ['01', '02']],
])('in hex mode, the keys %j send the frames %j', (keys, frames) => {
  for (const chunks of keys.includes('\x1b') ? [[keys]] : [[keys], [...keys]]) {
    const { screen, sent } = hexScreen();
    chunks.forEach((chunk) => screen.handleKeys(chunk));
    expect(sent).toEqual(frames);
  }
});

test('a bare line feed starts a new line, and a note has a line of its own', () => {
  let written = '';
  const screen = new TextScreen({ write: (text) => (written += text), type: () => {} }, 'auto');
  screen.show(Buffer.from('one\ntwo\r\nmsh >'));
  screen.note('ended');
  expect(stripVTControlCharacters(written)).toBe('one\r\ntwo\r\nmsh >\r\nended\r\n');
});

test('the backlog keeps the latest 64 KB of endless output', () => {
  const backlog = new Backlog();
  const all = Buffer.from(Uint8Array.from({ length: 1_000_000 }, (_, index) => index % 251));
  for (let at = 0, size = 1; at < all.length; at += size, size = (size * 7) % 99_991) {
    backlog.add(all.subarray(at, at + size));
    expect(backlog.bytes.equals(all.subarray(0, at + size).subarray(-65_536))).toBe(true);
  }
});
