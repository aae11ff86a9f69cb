/** The bits of `flag` and `open_flag`. They are macros, which DWARF lacks, and no version moved them. */

export const FLAG = {
  RDONLY: 0x001,
  WRONLY: 0x002,
  STREAM: 0x040,
  INT_RX: 0x100,
  DMA_RX: 0x200,
  INT_TX: 0x400,
  DMA_TX: 0x800,
} as const;

const ACCESS_MASK = FLAG.RDONLY | FLAG.WRONLY;
const ACCESS_NAMES = [undefined, 'RDONLY', 'WRONLY', 'RDWR'];

const MODE_BITS = {
  STREAM: FLAG.STREAM,
  INT_RX: FLAG.INT_RX,
  DMA_RX: FLAG.DMA_RX,
  INT_TX: FLAG.INT_TX,
  DMA_TX: FLAG.DMA_TX,
};
const FLAG_BITS = {
  REMOVABLE: 0x004,
  STANDALONE: 0x008,
  ACTIVATED: 0x010,
  SUSPENDED: 0x020,
  ...MODE_BITS,
};
const OPEN_FLAG_BITS = {
  OPEN: 0x008,
  ...MODE_BITS,
  // Version 2 of the serial framework.
  RX_BLOCKING: 0x1000,
  RX_NON_BLOCKING: 0x2000,
  TX_BLOCKING: 0x4000,
  TX_NON_BLOCKING: 0x8000,
};

function decode(value: number, bits: Record<string, number>): string[] {
  const access = ACCESS_NAMES[value & ACCESS_MASK];
  const names = access ? [access] : [];
  let rest = value & ~ACCESS_MASK;
  for (const [name, bit] of Object.entries(bits)) {
    if (rest & bit) {
      names.push(name);
      rest &= ~bit;
    }
  }
  return rest === 0 ? names : [...names, `0x${(rest >>> 0).toString(16)}`];
}

/** The names of a device's `flag` bits. Bits with no name come last, in hex. */
export function flagNames(flag: number): string[] {
  return decode(flag, FLAG_BITS);
}

/** The same for `open_flag`, or for the `oflag` of an open. */
export function openFlagNames(openFlag: number): string[] {
  return decode(openFlag, OPEN_FLAG_BITS);
}
