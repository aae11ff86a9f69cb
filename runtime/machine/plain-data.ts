/**
 * Copies and measures plain data: objects, arrays, maps, sets and typed arrays. Frozen objects are
 * shared instead of copied, which makes large immutable values (a finding, a disk block) cheap.
 */

const OBJECT_BYTES = 32;
const FIELD_BYTES = 12;

export class PlainDataCopier {
  /** A rough count of the memory that the copies made so far take. */
  bytes = 0;

  copy<T>(value: T): T {
    if (typeof value === 'function') {
      throw new TypeError('State must be plain data, but holds a function.');
    }
    this.bytes += FIELD_BYTES;
    if (typeof value !== 'object' || value === null) {
      return value;
    }
    if (ArrayBuffer.isView(value)) {
      this.bytes += 4 * OBJECT_BYTES + value.byteLength;
      // Buffer's own slice would share the memory.
      return Object.getPrototypeOf(Uint8Array.prototype).slice.call(value) as T;
    }
    if (Object.isFrozen(value)) {
      return value;
    }
    this.bytes += OBJECT_BYTES;
    return this.copyContainer(value) as T;
  }

  private copyContainer(value: object): object {
    if (Array.isArray(value)) {
      return value.map((item: unknown) => this.copy(item));
    }
    if (value instanceof Map) {
      const map = new Map<unknown, unknown>();
      for (const [key, item] of value) {
        map.set(key, this.copy(item));
      }
      this.bytes += 2 * FIELD_BYTES * map.size;
      return map;
    }
    if (value instanceof Set) {
      this.bytes += 2 * FIELD_BYTES * value.size;
      return new Set(value);
    }
    if (Object.getPrototypeOf(value) !== Object.prototype) {
      throw new TypeError(`State must be plain data, but holds a ${value.constructor.name}.`);
    }
    const object: Record<string, unknown> = { ...value };
    for (const key of Object.keys(object)) {
      object[key] = this.copy(object[key]);
    }
    return object;
  }
}

/** Overwrites `target` with a copy of `saved`. Its typed arrays keep their identity. */
export function restoreInPlace(target: object, saved: object): void {
  const fields = target as Record<string, unknown>;
  const copier = new PlainDataCopier();
  for (const key of Object.keys(fields)) {
    if (!(key in saved)) {
      fields[key] = undefined;
    }
  }
  for (const [key, value] of Object.entries(saved)) {
    const current = fields[key];
    if (
      ArrayBuffer.isView(current) &&
      ArrayBuffer.isView(value) &&
      current.byteLength === value.byteLength
    ) {
      (current as Uint8Array).set(value as Uint8Array);
    } else {
      fields[key] = copier.copy(value);
    }
  }
}
