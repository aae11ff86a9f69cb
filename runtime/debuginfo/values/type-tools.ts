/** Making, naming and searching types. */

import { findMap } from '../lookup';
import type {
  ArrayType,
  FloatType,
  FunctionType,
  IntegerType,
  Member,
  PointerType,
  StructType,
  Type,
  VoidType,
} from './types';

const POINTER_SIZE = 4;
/** Damaged types can contain themselves, so a name is cut off after this many parts. */
const MOST_NAME_PARTS = 64;

export function integerType(
  name: string,
  size: number,
  signed: boolean,
  style: IntegerType['style'] = 'number',
): IntegerType {
  return { kind: 'integer', name, size, signed, style, typedefs: [] };
}

export const VOID: VoidType = { kind: 'void', name: 'void', size: 0, typedefs: [] };
// Plain char is unsigned on Arm.
export const CHAR = integerType('char', 1, false, 'character');
export const INT = integerType('int', 4, true);
export const UNSIGNED = integerType('unsigned int', 4, false);
export const LONG_LONG = integerType('long long', 8, true);
export const UNSIGNED_LONG_LONG = integerType('unsigned long long', 8, false);
export const FLOAT: FloatType = { kind: 'float', name: 'float', size: 4, typedefs: [] };
export const DOUBLE: FloatType = { kind: 'float', name: 'double', size: 8, typedefs: [] };

/** Writes a pointer, array or function type inside out, as C declares it: `int (*)[4]`. */
function spell(type: Type, inner = '', budget = { parts: MOST_NAME_PARTS }): string {
  if (budget.parts-- <= 0) {
    return '...';
  }
  const grouped = inner.startsWith('*') ? `(${inner})` : inner;
  if (type.typedefs.length === 0) {
    if (type.kind === 'pointer') {
      return spell(type.target, `*${inner}`, budget);
    }
    if (type.kind === 'array') {
      return spell(type.element, `${grouped}[${type.length ?? ''}]`, budget);
    }
    if (type.kind === 'function') {
      const parameters = type.parameters.map((parameter) => spell(parameter, '', budget));
      const list = [...parameters, ...(type.variadic ? ['...'] : [])].join(', ');
      return spell(type.returns, `${grouped}(${list || 'void'})`, budget);
    }
  }
  return inner === '' ? type.name : `${type.name} ${inner}`;
}

/** The target is read only when it is needed, since types point at one another without end. */
export function lazyPointerTo(target: () => Type): PointerType {
  return {
    kind: 'pointer',
    size: POINTER_SIZE,
    typedefs: [],
    get target() {
      return target();
    },
    get name() {
      return spell(this);
    },
  };
}

export function pointerTo(target: Type): PointerType {
  return lazyPointerTo(() => target);
}

export function arrayOf(element: Type, length: number | undefined): ArrayType {
  return {
    kind: 'array',
    element,
    length,
    size: element.size * (length ?? 0),
    typedefs: [],
    get name() {
      return spell(this);
    },
  };
}

export function functionOf(
  returns: () => Type,
  parameters: () => Type[],
  variadic: boolean,
): FunctionType {
  return {
    kind: 'function',
    size: 0,
    typedefs: [],
    variadic,
    get returns() {
      return returns();
    },
    get parameters() {
      return parameters();
    },
    get name() {
      return spell(this);
    },
  };
}

/** A struct that the debug information lacks, such as a peripheral's registers. */
export function structOf(name: string, size: number, members: Member[]): StructType {
  return { kind: 'struct', name, tag: '', size, members, typedefs: [] };
}

/** The same type under another name. Whatever it reads lazily stays lazy. */
function renamed(type: Type, name: () => string, typedefs: readonly string[]): Type {
  const properties = {
    ...Object.getOwnPropertyDescriptors(type),
    name: { get: name, enumerable: true },
    typedefs: { value: typedefs, enumerable: true },
  };
  return Object.defineProperties({}, properties) as Type;
}

export function typedefOf(type: Type, name: string): Type {
  return renamed(type, () => name, [name, ...type.typedefs]);
}

export function qualified(type: Type, qualifier: string): Type {
  const isPlain = type.typedefs.length === 0;
  if (isPlain && type.kind === 'array' && type.element.name.includes(`${qualifier} `)) {
    return type;
  }
  const follows = isPlain && type.kind === 'pointer';
  const name = (): string => (follows ? `${type.name} ${qualifier}` : `${qualifier} ${type.name}`);
  return renamed(type, name, type.typedefs);
}

export function hasMembers(type: Type): type is StructType {
  return type.kind === 'struct' || type.kind === 'union';
}

export function isScalar(type: Type): boolean {
  return ['integer', 'enum', 'float', 'pointer'].includes(type.kind);
}

export function isSigned(type: Type): boolean {
  return (type.kind === 'integer' || type.kind === 'enum') && type.signed;
}

/** Whether it is `char` itself, as opposed to a byte type such as `uint8_t`. */
export function isText(type: Type): boolean {
  return type.kind === 'integer' && type.style === 'character' && type.typedefs.length === 0;
}

function directMember(type: Type, name: string, seen: Set<unknown>): Member | undefined {
  if (!hasMembers(type) || seen.has(type.members) || seen.size > MOST_NAME_PARTS) {
    return undefined;
  }
  seen.add(type.members);
  return findMap(type.members, (member) => {
    if (member.name !== '') {
      return member.name === name ? member : undefined;
    }
    const inner = directMember(member.type, name, seen);
    return inner && { ...inner, offset: member.offset + inner.offset };
  });
}

/** A member by name or dotted path (`parent.list`), with its offset from the start of `type`. */
export function findMember(type: Type, path: string): Member | undefined {
  let found: Member | undefined;
  for (const name of path.split('.')) {
    const member = directMember(found?.type ?? type, name, new Set());
    if (!member) {
      return undefined;
    }
    found = found ? { ...member, offset: found.offset + member.offset } : member;
  }
  return found;
}
