import { type Instruction, isIndirectJump } from './decode';
import type { Region } from './regions/region';
import type { Step, StepCompiler } from './steps';
import { cyclesOf, TAKEN_BRANCH_CYCLES } from './timing';
import { nextItState, type PlacedInstruction } from './translate';

/** Reasons for the run loop to look at an instruction before it runs. Regions hold none of these. */
export enum Mark {
  Breakpoint = 1,
  Hook = 2,
  /** The head of a loop that was found waiting. */
  Waiting = 4,
}

/** An instruction at its address, in one IT state: its single step, and what it was seen to do. */
export class Site implements PlacedInstruction {
  readonly run: Step['run'];
  readonly fitsRegion: boolean;
  readonly cycles: number;
  /** What it takes beyond `cycles` when the next instruction is not the one that follows. */
  readonly takenCycles: number;
  readonly following: number;
  readonly nextEpsr: number;
  /** For an indirect jump, how often it went to each address. */
  readonly targets: Map<number, number> | undefined;

  marks = 0;
  /** How often it ran as a single step. */
  steps = 0;
  /** How often, of late, a region could have run it instead. */
  heat = 0;
  /** All that `AddressSpace.touched` has collected for it. */
  touched = 0;
  /** The region that can be entered here, and the number of that entry. */
  region: Region | undefined = undefined;
  entry = 0;
  /** Set once the code cache has dropped it. */
  stale = false;

  constructor(
    readonly address: number,
    readonly epsr: number,
    readonly length: number,
    readonly encoding: number,
    readonly instruction: Instruction,
    compiler: StepCompiler,
  ) {
    const step = compiler.compile(this);
    const isDirectBranch = instruction.kind === 'branch' || instruction.kind === 'compareBranch';
    this.run = step.run;
    this.fitsRegion = step.fitsRegion;
    this.cycles = cyclesOf(instruction);
    this.takenCycles = isDirectBranch ? TAKEN_BRANCH_CYCLES : 0;
    this.following = (address + length) | 0;
    this.nextEpsr = nextItState(this);
    this.targets = isIndirectJump(instruction) ? new Map() : undefined;
  }
}
