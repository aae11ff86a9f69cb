import type { Member } from '../debuginfo';
import type { GuestMemory } from './guest-memory';

const WORD_BYTES = 4;

/** One member of a kernel struct. What is missing or unreadable reads as 0. */
export class Field {
  readonly exists: boolean;
  readonly offset: number;

  private readonly size: number;
  private readonly bits: Member['bits'];
  /** Of a bit field. */
  private readonly valueCount: number;

  constructor(
    private readonly memory: GuestMemory,
    readonly member: Member | undefined,
  ) {
    this.exists = member !== undefined;
    this.offset = member?.offset ?? 0;
    this.size = member?.type.size ?? 0;
    this.bits = member?.bits;
    this.valueCount = 2 ** (this.bits?.size ?? 0);
  }

  /** An integer, enum or pointer, unsigned. */
  read(base: number): number {
    const { offset, size, bits } = this;
    if (bits) {
      const word = this.memory.read(base + offset + (bits.offset >> 3), WORD_BYTES);
      return (word >>> (bits.offset & 7)) % this.valueCount;
    }
    return this.exists
      ? this.memory.read(base + offset, size === 1 || size === 2 ? size : WORD_BYTES)
      : 0;
  }

  /** The text in a char array, which has no terminator when it is full. */
  text(base: number): string {
    return this.exists ? this.memory.text(base + this.offset, this.size) : '';
  }
}
