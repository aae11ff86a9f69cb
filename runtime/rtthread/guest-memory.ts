import type { AccessSize } from '../cpu/core';
import type { Machine } from '../machine/machine';
import { decodeText } from '../support/text';

const MOST_TEXTS = 1024;

/** Reads for observers, which come with every byte and thread switch, and so must be quick. */
export class GuestMemory {
  /** The main SRAM, where nearly all reads fall. */
  private readonly ram: DataView;
  private readonly ramBase: number;
  private readonly ramBytes: number;
  private readonly texts = new Map<number, { bytes: Uint8Array; text: string }>();

  constructor(private readonly machine: Machine) {
    const region = machine.bus.regions.find(({ writable }) => writable);
    this.ram = new DataView(region?.bytes.buffer ?? new ArrayBuffer(0));
    this.ramBase = region?.base ?? 0;
    this.ramBytes = region?.bytes.length ?? 0;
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
    const region = this.machine.bus.regionAt(address);
    if (!region) {
      return '';
    }
    const { bytes } = region;
    const start = address - region.base;
    let length = 0;
    while (length < longest && bytes[start + length] > 0) {
      length++;
    }
    const known = this.texts.get(address);
    if (
      known?.bytes.length === length &&
      known.bytes.every((byte, at) => byte === bytes[start + at])
    ) {
      return known.text;
    }
    if (this.texts.size >= MOST_TEXTS) {
      this.texts.clear();
    }
    const copy = bytes.slice(start, start + length);
    const text = decodeText(copy);
    this.texts.set(address, { bytes: copy, text });
    return text;
  }
}
