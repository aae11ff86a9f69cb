import { type Instruction } from './decode';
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

const MOST_JUMPS = 24;
const NO_JUMPS: { readonly address: number; count: number }[] = [];

/** An instruction at its address, in one IT state: its single step, and what it was seen to do. */
export class Site implements PlacedInstruction {
  readonly run: Step['run'];
  readonly fitsRegion: boolean;
  readonly cycles: number;
  /** What it takes beyond `cycles` when the next instruction is not the one that follows. */
  readonly takenCycles: number;
  readonly following: number;
  readonly nextEpsr: number;

  marks = 0;
  /** How often it ran as a single step, since it last became part of a region. */
  steps = 0;
  /** In an IT block, how often its condition passed in them. */
  passes = 0;
  /** Where those steps went: to the following instruction, or elsewhere. */
  fallThroughs = 0;
  jumps = NO_JUMPS;
  /** How often, of late, a region could have run it instead. */
  heat = 0;
  /** All that `AddressSpace.touched` has collected for it. */
  touched = 0;
  /** The region that can be entered here, and the number of that entry. */
  region: Region | undefined = undefined;
  entry = 0;
  /** Set once the code cache has dropped it. */
  stale = false;

  private wasCompiled = false;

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
  }

  get hasRun(): boolean {
    return this.steps > 0 || this.wasCompiled;
  }

  /** Starts the counts afresh, so that they tell what the regions so far leave to single steps. */
  noteCompiled(): void {
    this.wasCompiled = true;
    this.steps = this.heat = this.passes = this.fallThroughs = 0;
    this.jumps = NO_JUMPS;
  }

  noteJump(address: number): void {
    const { jumps } = this;
    for (let index = 0; index < jumps.length; index++) {
      if (jumps[index].address === address) {
        jumps[index].count++;
        return;
      }
    }
    const jump = { address, count: 1 };
    if (jumps.length < MOST_JUMPS) {
      this.jumps = [...jumps, jump];
    } else {
      jumps.sort((left, right) => right.count - left.count)[MOST_JUMPS - 1] = jump;
    }
  }
}
