/** C types. Typedefs and qualifiers are seen through: they only leave their mark on the name. */

interface TypeBase {
  /** As C writes it: `rt_size_t`, `const char *`, `struct rt_device`. */
  readonly name: string;
  /** In bytes; 0 when unknown. */
  readonly size: number;
  /** The typedefs that lead to this type, outermost first: `['rt_err_t', 'rt_base_t']`. */
  readonly typedefs: readonly string[];
}

export interface VoidType extends TypeBase {
  readonly kind: 'void';
}

export interface IntegerType extends TypeBase {
  readonly kind: 'integer';
  readonly signed: boolean;
  readonly style: 'number' | 'character' | 'boolean';
}

export interface FloatType extends TypeBase {
  readonly kind: 'float';
}

export interface Enumerator {
  readonly name: string;
  readonly value: number;
}

export interface EnumType extends TypeBase {
  readonly kind: 'enum';
  readonly signed: boolean;
  readonly enumerators: readonly Enumerator[];
}

export interface PointerType extends TypeBase {
  readonly kind: 'pointer';
  readonly target: Type;
}

export interface ArrayType extends TypeBase {
  readonly kind: 'array';
  readonly element: Type;
  /** Undefined for `[]`. */
  readonly length: number | undefined;
}

/** Counted from the least significant bit of the byte at the member's offset. */
export interface BitField {
  readonly offset: number;
  readonly size: number;
}

export interface Member {
  /** '' for an anonymous struct or union. */
  readonly name: string;
  readonly offset: number;
  readonly type: Type;
  readonly bits?: BitField;
}

export interface StructType extends TypeBase {
  readonly kind: 'struct' | 'union';
  /** `rt_device` in `struct rt_device`; '' when there is none. */
  readonly tag: string;
  readonly members: readonly Member[];
}

export interface FunctionType extends TypeBase {
  readonly kind: 'function';
  readonly returns: Type;
  readonly parameters: readonly Type[];
  readonly variadic: boolean;
}

export type Type =
  | VoidType
  | IntegerType
  | FloatType
  | EnumType
  | PointerType
  | ArrayType
  | StructType
  | FunctionType;
