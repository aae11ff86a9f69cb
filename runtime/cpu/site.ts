import type { Region } from './regions/region';
import type { Place, Step } from './steps';

/** Reasons for the run loop to look at an instruction before it runs. Regions hold none of these. */
export enum Mark {
  Breakpoint = 1,
  Hook = 2,
  /** The head of a loop that was found waiting. */
  Waiting = 4,
}

/** An address at which the program went on after an instruction. */
export interface Way {
  readonly address: number;
  /** How often that was seen. */
  total: number;
  /** How much of the instruction's `heat` went this way. */
  recent: number;
}

const MOST_WAYS = 24;
const NO_WAYS: Way[] = [];

/** An instruction at its address, in one IT state: its single step, and what it was seen to do. */
export class Site implements Place {
  readonly following: number;

  marks = 0;
  hasRun = false;
  /** How often a region could have run it instead of a single step, since it last joined one. */
  heat = 0;
  /** How many regions hold it. */
  holders = 0;
  passes = 0;
  /** All that `AddressSpace.touched` has collected for it. */
  touched = 0;
  ways = NO_WAYS;
  /** The region that can be entered here, and the number of that entry. */
  region: Region | undefined = undefined;
  entry = 0;
  /** Set once the code cache has dropped it. */
  stale = false;

  constructor(
    readonly address: number,
    readonly step: Step,
  ) {
    this.following = (address + step.length) | 0;
  }

  /** Starts the recent counts afresh, so that they tell what the regions leave to single steps. */
  noteCompiled(): void {
    this.heat = 0;
    this.ways.forEach((way) => (way.recent = 0));
  }

  /** Finds a way, or adds it, if need be in the place of the least used. */
  wayTo(address: number): Way {
    const { ways } = this;
    for (let index = 0; index < ways.length; index++) {
      if (ways[index].address === address) {
        return ways[index];
      }
    }
    const way = { address, total: 0, recent: 0 };
    if (ways.length < MOST_WAYS) {
      this.ways = ways.length === 0 ? [way] : [...ways, way];
    } else {
      ways.sort((left, right) => right.total - left.total)[MOST_WAYS - 1] = way;
    }
    return way;
  }
}
