import type { Member, Type } from '../debuginfo';
import type { GuestMemory } from './guest-memory';

const WORD_BYTES = 4;

/** Every member at any depth, by name. Where a name recurs, the shallowest wins. */
function flatten(type: Type | undefined): Map<string, Member> {
  const fields = new Map<string, Member>();
  const pending = type ? [{ type, offset: 0 }] : [];
  // Damaged debug information can make a struct contain itself.
  const seen = new Set<Type>();
  for (const outer of pending) {
    if ((outer.type.kind !== 'struct' && outer.type.kind !== 'union') || seen.has(outer.type)) {
      continue;
    }
    seen.add(outer.type);
    for (const member of outer.type.members) {
      const field = { ...member, offset: outer.offset + member.offset };
      if (!fields.has(field.name)) {
        fields.set(field.name, field);
      }
      pending.push(field);
    }
  }
  return fields;
}

/**
 * Reads one kind of kernel struct. RT-Thread moves fields in and out of embedded structs between
 * versions (`name`, `parent.name`), so a field is asked for by its own name alone. What is missing
 * or unreadable reads as 0.
 */
export class Layout {
  private readonly fields: Map<string, Member>;

  constructor(
    private readonly memory: GuestMemory,
    private readonly type: Type | undefined,
  ) {
    this.fields = flatten(type);
  }

  /** 0 when the image does not describe the struct. */
  get size(): number {
    return this.type?.size ?? 0;
  }

  has(name: string): boolean {
    return this.fields.has(name);
  }

  typeOf(name: string): Type | undefined {
    return this.fields.get(name)?.type;
  }

  offsetOf(name: string): number {
    return this.fields.get(name)?.offset ?? 0;
  }

  /** An integer, enum or pointer field, unsigned. */
  read(base: number, name: string): number {
    const field = this.fields.get(name);
    if (!field) {
      return 0;
    }
    const { offset, type, bits } = field;
    if (bits) {
      const word = this.memory.read(base + offset + (bits.offset >> 3), WORD_BYTES);
      return (word >>> (bits.offset & 7)) % 2 ** bits.size;
    }
    const size = type.size === 1 || type.size === 2 ? type.size : WORD_BYTES;
    return this.memory.read(base + offset, size);
  }

  /** The text in a char array, which has no terminator when it is full. */
  text(base: number, name: string): string {
    const field = this.fields.get(name);
    return field ? this.memory.text(base + field.offset, field.type.size) : '';
  }
}
