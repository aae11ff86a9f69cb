import type { Site } from '../site';
import type { Graph } from './graph';

/**
 * A region counts cycles and instructions in one integer: the cycles above this bit, the
 * instructions below it. That makes the bookkeeping of a jump one subtraction.
 */
export const CYCLE_SHIFT = 15;
export const INSTRUCTION_MASK = (1 << CYCLE_SHIFT) - 1;

/** The budget is tested at the head of each loop, and before this many cycles pass untested. */
export const LONGEST_UNTESTED = 32;
/** So a region ends less than this many cycles beyond its budget. */
export const MOST_OVERRUN = LONGEST_UNTESTED + 1;

/** Every so many uses of an exit, it is noted where that leads. */
export const SAMPLE_INTERVAL = 256;

export function packedCost(cycles: number): number {
  return (cycles << CYCLE_SHIFT) + 1;
}

/** Indexes of the array `X`, through which a region and its runner exchange values. */
export enum Exchange {
  /** The packed budget as it was at `Counter.Cycle`. */
  Budget,
  /** What is left of it when a region ends. */
  Left,
  /** The current stack's limit, with its sign bit flipped. */
  StackLimit,
  /** The Configuration and Control Register. */
  Ccr,
  Count,
}

export enum ExitKind {
  /** To a fixed address. */
  Jump,
  /** To the address that the region left in the PC. */
  Computed,
  /** For want of budget. */
  Budget,
  /** To an instruction that met something unusual, and has to run as a single step. */
  Step,
}

/** A way out of a region. The code on that way only names the exit, and so needs no warming up. */
export interface Exit {
  readonly kind: ExitKind;
  readonly address: number;
  readonly epsr: number;
  /** The packed cost that has not yet been taken from the budget. */
  readonly cost: number;
  /** The instruction that jumps, if one does. */
  readonly site: Site | undefined;
  /** Where it led last time. */
  next: Site | undefined;
  uses: number;
}

/** A constant that was read from flash when the region was made. */
export interface Literal {
  readonly address: number;
  readonly size: 1 | 2 | 4;
  readonly value: number;
}

/** Hot instructions, across calls and loops, as one function with the registers in locals. */
export interface Region {
  /**
   * Runs from an entry, and gives the number of the exit. It leaves at the head of a loop once the
   * packed budget is below `floor`, and anywhere soon after it is below zero.
   */
  readonly run: (entry: number, left: number, floor: number) => number;
  readonly exits: readonly Exit[];
  readonly graph: Graph;
  /** Its instructions, each with what its code is made to expect of it: see `expectationOf`. */
  readonly members: ReadonlyMap<Site, number>;
  readonly entries: ReadonlyMap<Site, number>;
  readonly literals: readonly Literal[];
  /** How many more exits that a better region would not need it may take before it is remade. */
  patience: number;
}
