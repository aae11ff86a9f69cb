import { formatHexBytes } from '../lab/notation';
import { decodeOutput } from '../support/text';

/** Text (in which `\n` also matches `\r\n`), a pattern, or exact bytes. */
export type Wanted = string | RegExp | ArrayLike<number>;

export interface Matcher {
  description: string;
  /** How far back from new output a match can begin. */
  reach: number;
  /** Whether more output could make a match longer. */
  greedy: boolean;
  /** The offset just past the first match. */
  find(bytes: Uint8Array): number | undefined;
  show(bytes: Uint8Array): string;
}

const LONGEST_PATTERN_MATCH = 16 * 1024;
// Leaves a multi-byte decoder room to find the start of a character.
const TEXT_SLACK = 256;
const BYTES_PER_CHARACTER = 4;
const SHOWN_TEXT_BYTES = 1000;
const SHOWN_HEX_BYTES = 100;

/** How many bytes make up the first `length` characters. */
function byteLength(bytes: Uint8Array, encoding: string, length: number): number {
  let [low, high] = [0, bytes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const text = new TextDecoder(encoding).decode(bytes.subarray(0, middle), { stream: true });
    [low, high] = text.length >= length ? [low, middle] : [middle + 1, high];
  }
  return low;
}

function findPattern(bytes: Uint8Array, pattern: RegExp): number | undefined {
  const ascii = bytes.every((byte) => byte < 0x80);
  for (const encoding of ascii ? ['utf-8'] : ['utf-8', 'gb18030']) {
    const match = pattern.exec(new TextDecoder(encoding).decode(bytes));
    if (match) {
      const end = match.index + match[0].length;
      return ascii ? end : byteLength(bytes, encoding, end);
    }
  }
  return undefined;
}

function showEnd(bytes: Uint8Array, most: number, format: (end: Uint8Array) => string): string {
  if (bytes.length === 0) {
    return 'nothing';
  }
  return `${bytes.length > most ? '…' : ''}${format(bytes.subarray(-most))}`;
}

function showText(bytes: Uint8Array): string {
  return showEnd(bytes, SHOWN_TEXT_BYTES, (end) => JSON.stringify(decodeOutput(end)));
}

function textMatcher(text: string): Matcher {
  const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const pattern = new RegExp(literal.replaceAll('\n', '\\r*\\n'));
  return {
    description: JSON.stringify(text),
    reach: text.length * BYTES_PER_CHARACTER + TEXT_SLACK,
    greedy: false,
    find: (bytes) => findPattern(bytes, pattern),
    show: showText,
  };
}

function patternMatcher(given: RegExp): Matcher {
  const stateless = new RegExp(given.source, given.flags.replace(/[gy]/g, ''));
  return {
    description: String(given),
    reach: LONGEST_PATTERN_MATCH,
    greedy: true,
    find: (bytes) => findPattern(bytes, stateless),
    show: showText,
  };
}

function bytesMatcher(wanted: Uint8Array): Matcher {
  return {
    description: formatHexBytes(wanted),
    reach: wanted.length,
    greedy: false,
    find: (bytes) => {
      const start = Buffer.from(bytes).indexOf(wanted);
      return start < 0 ? undefined : start + wanted.length;
    },
    show: (bytes) => showEnd(bytes, SHOWN_HEX_BYTES, formatHexBytes),
  };
}

export function createMatcher(wanted: Wanted): Matcher {
  if (typeof wanted === 'string') {
    return textMatcher(wanted);
  }
  return wanted instanceof RegExp ? patternMatcher(wanted) : bytesMatcher(Uint8Array.from(wanted));
}
