import type { AccessSize } from '../cpu/core';
import type { Machine } from '../machine/machine';
import { decodeText } from '../support/text';

const TEXT_SLOTS = 256;

interface KnownText {
  readonly address: number;
  readonly longest: number;
  readonly text: string;
  /** The memory in which it lies, and a copy of it with its terminator. */
  readonly memory: Uint8Array;
  readonly start: number;
  readonly bytes: readonly number[];
}

function isUnchanged({ memory, start, bytes }: KnownText): boolean {
  for (let index = 0; index < bytes.length; index++) {
    if (memory[start + index] !== bytes[index]) {
      return false;
    }
  }
  return true;
}

/** Reads for observers, which come with every byte and thread switch, and so must be quick. */
export class GuestMemory {
  /** The main SRAM, where nearly all reads fall. */
  private readonly ram: DataView;
  private readonly ramBase: number;
  private readonly ramBytes: number;
  private readonly texts = new Array<KnownText | undefined>(TEXT_SLOTS).fill(undefined);

  constructor(private readonly machine: Machine) {
    const region = machine.bus.regions.find(({ writable }) => writable);
    const { buffer, byteOffset, length } = region?.bytes ?? new Uint8Array();
    this.ram = new DataView(buffer, byteOffset, length);
    this.ramBase = region?.base ?? 0;
    this.ramBytes = length;
  }

  /** 0 where nothing answers. */
  read(address: number, size: AccessSize): number {
    const offset = address - this.ramBase;
    if (offset < 0 || offset + size > this.ramBytes) {
      return this.machine.memory.peek(address, size) ?? 0;
    }
    if (size === 4) {
      return this.ram.getUint32(offset, true);
    }
    return size === 2 ? this.ram.getUint16(offset, true) : this.ram.getUint8(offset);
  }

  /** The text up to a terminator, or `longest` bytes of it. It is decoded again only if it changed. */
  text(address: number, longest: number): string {
    const slot = (address >>> 2) % TEXT_SLOTS;
    const known = this.texts[slot];
    if (known?.address === address && known.longest === longest && isUnchanged(known)) {
      return known.text;
    }
    const region = this.machine.bus.regionAt(address);
    if (!region) {
      return '';
    }
    const memory = region.bytes;
    const start = address - region.base;
    let length = 0;
    while (length < longest && memory[start + length] > 0) {
      length++;
    }
    const text = decodeText(memory.subarray(start, start + length));
    const bytes = [...memory.subarray(start, start + Math.min(length + 1, longest))];
    this.texts[slot] = { address, longest, text, memory, start, bytes };
    return text;
  }
}
