/** Firmware images and their debug information. It knows nothing of the emulator. */

import type { Signal } from '../support/signal';
import type { AddressRange, RegisterSet, TargetMemory, Write } from './target';
import type { EnumType, IntegerType, Member, PointerType, StructType, Type } from './values/types';

export type * from './target';
export type * from './values/types';

export interface Segment {
  address: number;
  bytes: Uint8Array;
}

export interface Image {
  format: 'elf' | 'hex' | 'bin';
  /** What a programmer would write, at physical addresses, in address order. */
  segments: Segment[];
  /** Where the image's own vector table lies: 0x08000000, or 0x08005000 behind a bootloader. */
  vectorTable: number;
  /** Always there; its look-ups find nothing in a stripped, HEX or raw image. */
  debugInfo: DebugInfo;
}

/** Both throw a UserError that names the cause. */
export declare function loadImage(file: string): Image;
export declare function parseImage(bytes: Uint8Array, name: string): Image;

/** Code addresses never carry the Thumb bit, here or anywhere below. */
export interface ElfSymbol {
  name: string;
  address: number;
  size: number;
  kind: 'function' | 'data' | 'label';
  global: boolean;
}

export interface SourceLine {
  /** The compiler's path, joined to its folder, with forward slashes. See `SourceLocator`. */
  file: string;
  line: number;
}

/** A run of instructions that belong to one line. */
export interface LineEntry extends SourceLine, AddressRange {
  /** Whether `start` is a place to stop when stepping. */
  isStatement: boolean;
}

/** One copy of a function's code: the function itself, or a place where it was inlined. */
export interface FunctionInfo {
  readonly name: string;
  readonly entry: number;
  readonly ranges: readonly AddressRange[];
  readonly declaration: SourceLine | undefined;
  /** The function that this copy was inlined into, and the line of that call. */
  readonly inlinedInto: FunctionInfo | undefined;
  readonly callSite: SourceLine | undefined;
  readonly parameters: readonly { name: string; type: Type }[];
  /** Undefined for a function known only by its symbol. */
  readonly returns: Type | undefined;
}

export interface GlobalVariable {
  readonly name: string;
  readonly address: number;
  readonly type: Type;
}

export interface Frame {
  /** An `exception` frame is the marker between a handler and the code that it interrupted. */
  readonly kind: 'function' | 'inlined' | 'exception';
  /** The function's name, its address if it has none, or `<exception 53>`. */
  readonly name: string;
  /** The next instruction to run: in a caller, the return address. */
  readonly pc: number;
  readonly sp: number;
  /** The stack pointer before the call. Inlined frames share it with their host. */
  readonly cfa: number | undefined;
  /** Where the host function returns to: an address, or an EXC_RETURN value. */
  readonly returnAddress: number | undefined;
  readonly source: SourceLine | undefined;
  readonly function: FunctionInfo | undefined;
  /** r0-r15 as this frame sees them; undefined where a callee did not keep one. */
  readonly registers: readonly (number | undefined)[];
  /** On a marker: the number of the exception taken, if known. */
  readonly exception?: number;
}

export interface FormatOptions {
  hex?: boolean;
}

export interface NamedValue {
  name: string;
  value: Value;
}

/** A typed place in the target, read afresh each time. Methods throw ValueError (a UserError). */
export declare class Value {
  static at(memory: TargetMemory, address: number, type: Type): Value;
  /** A constant of a scalar type. */
  static of(memory: TargetMemory, number: number | bigint, type: Type): Value;
  readonly type: Type;
  /** Undefined unless it lies in memory. */
  readonly address: number | undefined;
  readonly optimisedOut: boolean;
  /** `has` and `member` see through anonymous members, and through a pointer to a struct. */
  has(name: string): boolean;
  member(name: string): Value;
  index(index: number): Value;
  deref(): Value;
  addressOf(): Value;
  /** C's conversion for scalars; the same place seen as another type otherwise. */
  cast(type: Type): Value;
  bytes(): Uint8Array;
  toNumber(): number;
  toBigInt(): bigint;
  /** The C string in a char array or behind a char pointer. */
  text(longest?: number): string;
  /** Elements of an array, members of a struct, or those of what a pointer points to. */
  readonly childCount: number;
  children(start?: number, count?: number): NamedValue[];
  /** The writes that would give this place a new value. */
  assign(value: Value): Write[];
}

export interface EvaluateOptions {
  /** Asked for a name that the debug information lacks (`USART1`), and first for `$name`. */
  resolve?: (name: string) => Value | undefined;
  /** Carries out an assignment. Without it (hover, conditions) assignments are refused. */
  write?: (write: Write) => void;
}

/** The names visible at a frame, or the global ones. */
export interface Scope {
  /** Parameters, then locals from the outermost block in; shadowed ones are left out. */
  locals(): (NamedValue & { isParameter: boolean })[];
  /** The file-level variables of the frame's source file. */
  statics(): NamedValue[];
  /** A C expression. `$r0`-`$r15`, `$sp`, `$lr` and `$pc` are the frame's. Throws UserError. */
  evaluate(expression: string | Expression, options?: EvaluateOptions): Value;
}

/** Parsed once, for a condition that is evaluated often. */
export interface Expression {
  readonly kind: string;
}

export interface DebugInfo {
  /** False for an image with no DWARF; it may still have symbols. */
  readonly hasDwarf: boolean;
  /** The one warning about damaged debug sections. Reading is lazy, so it may come at any time. */
  readonly warning: string | undefined;
  readonly warned: Signal<string>;
  readonly symbols: {
    readonly all: readonly ElfSymbol[];
    /** The global one if there is one, else the first static one. */
    find(name: string): ElfSymbol | undefined;
    named(name: string): readonly ElfSymbol[];
    /** The function or object that holds an address. */
    at(address: number): ElfSymbol | undefined;
    /** `rt_device_read+0x12`, or undefined. */
    describe(address: number): string | undefined;
  };
  readonly lines: {
    at(address: number): LineEntry | undefined;
    /** Every file that the line tables name. */
    files(): string[];
    /** Where to break for a line, or the next one with code: one address per copy, past any prologue. */
    breakpoints(file: string, line: number): { line: number; addresses: number[] } | undefined;
    /** All of a file's code in address order: for coverage, and for the ranges of a line. */
    inFile(file: string): readonly LineEntry[];
  };
  readonly functions: {
    /** The function whose own code holds an address. Falls back on the symbol table. */
    at(address: number): FunctionInfo | undefined;
    /** The inlined copies that hold an address, innermost first, and lastly `at(address)`. */
    chainAt(address: number): FunctionInfo[];
    /** By the symbol table, so it is cheap. */
    find(name: string): FunctionInfo | undefined;
    /** Every copy, the inlined ones too. */
    instances(name: string): FunctionInfo[];
    /** The first address after the prologue. */
    bodyStart(info: FunctionInfo): number;
  };
  readonly globals: {
    /** Static ones too. */
    find(name: string): GlobalVariable | undefined;
    at(address: number): GlobalVariable | undefined;
  };
  /** `near` is a code address whose source file is searched first, which is also faster. */
  readonly types: {
    struct(tag: string, near?: number): StructType | undefined;
    enum(tag: string, near?: number): EnumType | undefined;
    typedef(name: string, near?: number): Type | undefined;
    enumerator(name: string, near?: number): { value: number; type: EnumType } | undefined;
  };
  /** Innermost first. It never throws, and stops at `limit` frames (default 200). */
  unwind(registers: RegisterSet, memory: TargetMemory, limit?: number): Frame[];
  scope(memory: TargetMemory, frame?: Frame): Scope;
  /** One line: `42`, `0x20000100 <uart1> "text"`, `{a = 1, b = 2}`, `<optimised out>`. Never throws. */
  format(value: Value, options?: FormatOptions): string;
}

export declare function parseExpression(text: string): Expression;
/** A member by name or dotted path (`parent.list`), with its offset from the start of `type`. */
export declare function findMember(type: Type, path: string): Member | undefined;
export declare function pointerTo(target: Type): PointerType;
export declare function structOf(name: string, size: number, members: Member[]): StructType;
export declare const INT: IntegerType;
export declare const UNSIGNED: IntegerType;

/** Maps the paths in debug information to files on this machine, and back. */
export declare class SourceLocator {
  constructor(
    debugInfo: DebugInfo,
    options: { folders: readonly string[]; sourceMap?: Record<string, string> },
  );
  toLocal(debugPath: string): string | undefined;
  /** One local file may have been compiled under several spellings. */
  toDebug(localPath: string): string[];
}
