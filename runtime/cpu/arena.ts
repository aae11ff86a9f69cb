import type { MemoryRegion } from './core';

const PAGE_BYTES = 1 << 16;
// The core's words come first, then its counters, the switchboard's links, and the regions.
const COUNTERS_OFFSET = 1 << 9;
export const LINKS_OFFSET = 1 << 12;
export const LINKS_BYTES = 1 << 17;
const HEAD_BYTES = LINKS_OFFSET + LINKS_BYTES;
/** Regions start on a page of the host, so that one that is never written takes no memory. */
const ALIGNMENT = 1 << 12;

function roundedUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** The one block of memory that compiled code can reach: registers, regions, and their guards. */
export class Arena {
  /** A `WebAssembly.Memory`. */
  readonly memory: object;
  /** Copies of the given regions. */
  readonly regions: readonly MemoryRegion[];
  /** A byte's guard lies this far behind it. */
  readonly guardDistance: number;

  private readonly buffer: ArrayBuffer;

  constructor(regions: readonly MemoryRegion[]) {
    const offsets = new Map<Uint8Array, number>();
    let end = HEAD_BYTES;
    for (const bytes of new Set(regions.map((region) => region.bytes))) {
      offsets.set(bytes, end);
      end += roundedUp(bytes.length, ALIGNMENT);
    }
    this.guardDistance = end - HEAD_BYTES;
    const pages = Math.ceil((end + this.guardDistance) / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.memory = memory;
    this.buffer = memory.buffer;
    const copies = new Map<Uint8Array, Uint8Array>();
    for (const [bytes, offset] of offsets) {
      const copy = new Uint8Array(this.buffer, offset, bytes.length);
      copy.set(bytes);
      copies.set(bytes, copy);
    }
    this.regions = regions.map((region) => ({
      ...region,
      bytes: copies.get(region.bytes) as Uint8Array,
    }));
  }

  /** Generated code finds these as `S`. */
  words(first: number, count: number): Int32Array {
    return new Int32Array(this.buffer, first * Int32Array.BYTES_PER_ELEMENT, count);
  }

  counters(count: number): Float64Array {
    return new Float64Array(this.buffer, COUNTERS_OFFSET, count);
  }

  guardsOf({ byteOffset, length }: Uint8Array): Uint8Array {
    return new Uint8Array(this.buffer, byteOffset + this.guardDistance, length);
  }
}

export function offsetOfCounter(index: number): number {
  return COUNTERS_OFFSET + index * Float64Array.BYTES_PER_ELEMENT;
}
