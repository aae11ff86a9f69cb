/** Reads what is typed into a device's call form. Each function gives undefined for bad input. */

export const OPEN_FLAGS: Record<string, number> = {
  RDONLY: 0x1,
  WRONLY: 0x2,
  RDWR: 0x3,
  STREAM: 0x40,
  INT_RX: 0x100,
  DMA_RX: 0x200,
  INT_TX: 0x400,
  DMA_TX: 0x800,
  // Serial v2
  RX_BLOCKING: 0x1000,
  RX_NON_BLOCKING: 0x2000,
  TX_BLOCKING: 0x4000,
  TX_NON_BLOCKING: 0x8000,
};

const LARGEST_WORD = 0xffffffff;
const SIMPLE_ESCAPES: Record<string, number> = { r: 13, n: 10, t: 9, '0': 0, '\\': 92 };

/** A decimal or `0x` number that fits a register. */
export function parseWord(text: string): number | undefined {
  const isNumber = /^(0x[\da-f]+|\d+)$/i.test(text.trim());
  return isNumber && Number(text) <= LARGEST_WORD ? Number(text) : undefined;
}

/** Names and numbers joined by `|`, with or without their `RT_DEVICE_` prefixes. */
export function parseOpenFlags(text: string): number | undefined {
  let flags = 0;
  for (const term of text.split('|')) {
    const name = term.trim().toUpperCase();
    const value = OPEN_FLAGS[name.replace(/^RT_DEVICE_O?FLAG_/, '')] ?? parseWord(name);
    if (value === undefined) {
      return undefined;
    }
    flags |= value;
  }
  return flags >>> 0;
}

/** UTF-8 text with the escapes `\r \n \t \0 \\ \xNN`. */
export function parseBytes(text: string): number[] | undefined {
  const bytes: number[] = [];
  for (const [piece, hex, escape] of text.matchAll(/\\x([\da-fA-F]{2})|\\(.?)|[^\\]+/gs)) {
    if (hex !== undefined) {
      bytes.push(parseInt(hex, 16));
    } else if (escape === undefined) {
      new TextEncoder().encode(piece).forEach((byte) => bytes.push(byte));
    } else if (escape in SIMPLE_ESCAPES) {
      bytes.push(SIMPLE_ESCAPES[escape]);
    } else {
      return undefined;
    }
  }
  return bytes;
}

/** The argument of `control`: a number, or `[N]` for a pointer to N zeroed bytes, or `"bytes"`. */
export function parseControlArgument(text: string): { arg?: number; data?: number[] } | undefined {
  const quoted = /^\s*"(.*)"\s*$/s.exec(text);
  if (quoted) {
    const data = parseBytes(quoted[1]);
    return data && { data };
  }
  const sized = /^\s*\[(\d{1,4})\]\s*$/.exec(text);
  if (sized) {
    return { data: new Array<number>(Number(sized[1])).fill(0) };
  }
  const arg = parseWord(text);
  return arg === undefined ? undefined : { arg };
}
