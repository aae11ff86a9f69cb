import type { AccessSize } from '../core';
import { type Counter, Slot } from '../state';
import type { SystemCalls } from '../system/system-calls';

/**
 * An expression whose value is a signed 32-bit integer, or a condition. It is JavaScript, within
 * the subset that `wasm/expression.ts` compiles.
 */
export type Expr = string;

export const FLAG_SLOTS = {
  negative: Slot.Negative,
  zero: Slot.Zero,
  carryLeft: Slot.CarryLeft,
  carryRight: Slot.CarryRight,
  overflowLeft: Slot.OverflowLeft,
  overflowRight: Slot.OverflowRight,
};

/** One of the values from which the flags follow. */
export type Flag = keyof typeof FLAG_SLOTS;

export interface Address {
  /** A register, a temporary or a number. */
  base: Expr;
  offset: number;
}

/**
 * What the translator writes an instruction's meaning to. One emitter makes single steps of it,
 * and the other regions. An expression finds `CoreState.words` as `S`.
 *
 * An instruction does all that can fault or leave a region (memory accesses, `system`, `leaveIf`)
 * before it changes a register or flag, so that it can always be started again.
 */
export interface Emitter {
  /** An operand's value. Steps that differ only in these share their code. */
  number(value: number): Expr;
  /** What reading the PC gives, the instruction's address plus 4, with an offset added. */
  pc(offset: number): Expr;
  /** The same, from the PC rounded down to a word. */
  alignedPc(offset: number): Expr;
  /** r0-r14. */
  register(index: number): Expr;
  setRegister(index: number, value: Expr): void;
  /** Evaluates now, and holds the value until the instruction ends. */
  temporary(value: Expr): Expr;
  flag(flag: Flag): Expr;
  /** Sets N and Z from a result. */
  setResultFlags(result: Expr): void;
  setFlag(flag: Exclude<Flag, 'negative' | 'zero'>, value: Expr): void;
  /** Whether all flags are known to come from one subtraction. Setting a flag clears it. */
  flagsAreComparison: boolean;
  setSlot(slot: Slot, value: Expr): void;
  /** Sets a counter to the cycle at which the instruction starts. */
  noteCycle(counter: Counter): void;
  when(condition: Expr, body: () => void): void;

  /** Gives the value, zero-extended. */
  load(address: Address, size: AccessSize): Expr;
  store(address: Address, size: AccessSize, value: Expr): void;
  /** Consecutive words, which must be aligned. */
  loadWords(address: Address, count: number): Expr[];
  storeWords(address: Address, values: Expr[]): void;

  /** Jumps by an offset from the PC. */
  jump(offset: number): void;
  /** Jumps to a computed address that has its Thumb bit set. */
  jumpTo(target: Expr): void;
  /** As `jumpTo`, but the value may lack the Thumb bit or be an EXC_RETURN. */
  exchange(target: Expr): void;

  /** Calls on the rest of the core, which only a single step can do. */
  system(call: keyof SystemCalls, ...args: Expr[]): Expr;
  /** Makes the instruction run as a single step if the condition holds. */
  leaveIf(condition: Expr): void;
  /** Makes it always run as a single step. */
  leave(): void;
  /** Announces a value for SP that may be below the stack's limit. */
  checkStack(value: Expr): void;
}
