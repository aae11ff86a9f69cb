import type { Member, Type } from '../debuginfo';
import { Field } from './field';
import type { GuestMemory } from './guest-memory';

export type Fields<Name extends string> = Readonly<Record<Name, Field>>;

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
 * versions (`name`, `parent.name`), so a field is asked for by its own name alone.
 */
export class Layout {
  private readonly fields = new Map<string, Field>();
  private readonly missing: Field;

  constructor(
    memory: GuestMemory,
    private readonly type: Type | undefined,
  ) {
    flatten(type).forEach((member, name) => this.fields.set(name, new Field(memory, member)));
    this.missing = new Field(memory, undefined);
  }

  /** 0 when the image does not describe the struct. */
  get size(): number {
    return this.type?.size ?? 0;
  }

  has(name: string): boolean {
    return this.fields.has(name);
  }

  field(name: string): Field {
    return this.fields.get(name) ?? this.missing;
  }

  /** For those who read with every byte, and should not look the names up each time. */
  pick<Name extends string>(names: readonly Name[]): Fields<Name> {
    return Object.fromEntries(names.map((name) => [name, this.field(name)])) as Fields<Name>;
  }

  typeOf(name: string): Type | undefined {
    return this.field(name).member?.type;
  }

  offsetOf(name: string): number {
    return this.field(name).offset;
  }

  read(base: number, name: string): number {
    return this.field(name).read(base);
  }
}
