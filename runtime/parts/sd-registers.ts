/** An SD card's registers and checksums, from the SD Physical Layer Simplified Specification. */

export const SD_BLOCK_BYTES = 512;
/** A high-capacity card's size is a multiple of this. */
export const HIGH_CAPACITY_UNIT = 512 * 1024;
export const LARGEST_STANDARD_CARD = 1024 ** 3;
export const LARGEST_CARD = 1024 ** 4;
export const SMALLEST_CARD = 4 * SD_BLOCK_BYTES;

const C_SIZE_VALUES = 4096;
const REGISTER_BYTES = 16;

function crc(bytes: Iterable<number>, width: number, polynomial: number): number {
  let remainder = 0;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) {
      const feedback = ((remainder >> (width - 1)) ^ (byte >> bit)) & 1;
      remainder = ((remainder << 1) ^ (feedback ? polynomial : 0)) & ((1 << width) - 1);
    }
  }
  return remainder;
}

/** The last byte of a command or register: its CRC7 and the end bit. */
export function crc7Byte(bytes: Iterable<number>): number {
  return (crc(bytes, 7, 0x09) << 1) | 1;
}

export function crc16(bytes: Iterable<number>): number {
  return crc(bytes, 16, 0x1021);
}

/** Builds a 128-bit register from its fields, each a lowest bit and a value. */
function register(fields: Record<string, readonly [number, number]>): number[] {
  const value = Object.values(fields).reduce(
    (sum, [lowest, field]) => sum | (BigInt(field) << BigInt(lowest)),
    0n,
  );
  const digits = value.toString(16).padStart(2 * REGISTER_BYTES, '0');
  const body = [...Buffer.from(digits, 'hex').subarray(0, -1)];
  return [...body, crc7Byte(body)];
}

/** A version 1 CSD counts (C_SIZE + 1) units of 2 ** (C_SIZE_MULT + 2) blocks. */
function standardUnitBlocks(blocks: number): number {
  return Math.max(4, 2 ** Math.ceil(Math.log2(blocks / C_SIZE_VALUES)));
}

/** How many blocks of an image a card can declare. */
export function declaredBlocks(bytes: number, highCapacity: boolean): number {
  const blocks = Math.floor(bytes / SD_BLOCK_BYTES);
  const unit = highCapacity ? HIGH_CAPACITY_UNIT / SD_BLOCK_BYTES : standardUnitBlocks(blocks);
  return blocks - (blocks % unit);
}

export function cardSpecificData(blocks: number, highCapacity: boolean): number[] {
  // prettier-ignore
  const common = {
    TAAC: [112, 0x0e], TRAN_SPEED: [96, 0x32], CCC: [84, 0x5b5], READ_BL_LEN: [80, 9],
    ERASE_BLK_EN: [46, 1], SECTOR_SIZE: [39, 0x7f], R2W_FACTOR: [26, 2], WRITE_BL_LEN: [22, 9],
  } as const;
  if (highCapacity) {
    const units = (blocks * SD_BLOCK_BYTES) / HIGH_CAPACITY_UNIT;
    return register({ ...common, CSD_STRUCTURE: [126, 1], C_SIZE: [48, units - 1] });
  }
  const unit = standardUnitBlocks(blocks);
  return register({
    ...common,
    READ_BL_PARTIAL: [79, 1],
    C_SIZE: [62, blocks / unit - 1],
    C_SIZE_MULT: [47, Math.log2(unit) - 2],
  });
}

function identification(): number[] {
  const [manufacturer, revision, serialNumber, date] = [0x00, 0x10, [0, 0, 0, 1], [0x01, 0x41]];
  const body = [manufacturer, ...Buffer.from('RTRTLAB'), revision, ...serialNumber, ...date];
  return [...body, crc7Byte(body)];
}

export const CARD_IDENTIFICATION = identification();
