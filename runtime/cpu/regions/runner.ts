import type { CodeCache } from '../code-cache';
import type { Context } from '../context';
import type { Site } from '../site';
import { CCR_UNALIGN_TRP, type CoreState, Counter, Slot } from '../state';
import type { Registers } from '../system/registers';
import {
  CYCLE_SHIFT,
  Exchange,
  ExitKind,
  INSTRUCTION_MASK,
  LEADS_ON,
  MOST_OVERRUN,
  type Region,
  SAMPLE_INTERVAL,
} from './region';
import type { Regions } from './regions';
import type { Switchboard } from './switchboard';

/** The most cycles that regions run at a time. They must fit the packed budget. */
const QUANTUM = 16_000;
/** Ends a quantum at the head of a loop, where the region can be entered again. */
const QUANTUM_FLOOR = 1000 << CYCLE_SHIFT;

/** Enters regions, and brings the core's state up to date when they are left. */
export class RegionRunner {
  private readonly words: Int32Array;
  private readonly counters: Float64Array;
  private readonly state: CoreState;

  constructor(
    { state, arena }: Context,
    private readonly code: CodeCache,
    private readonly regions: Regions,
    private readonly registers: Registers,
  ) {
    this.state = state;
    this.words = arena.words(0, Exchange.End);
    this.words[Exchange.UntilSample] = SAMPLE_INTERVAL;
    this.counters = state.counters;
  }

  /**
   * Runs from the entry of a region, and starts no instruction once `cycles` have passed.
   * Gives the instruction that comes next, if that has to run as a single step.
   */
  run(first: Site, cycles: number): Site | undefined {
    const { words } = this;
    const room = cycles - MOST_OVERRUN;
    if (room < 0 || words[Slot.Negative] !== words[Slot.Zero]) {
      return first;
    }
    if (this.state.ccr & CCR_UNALIGN_TRP && this.regions.checkAlignmentFromNow()) {
      return first;
    }
    const budget = (Math.min(room, QUANTUM) << CYCLE_SHIFT) | INSTRUCTION_MASK;
    const floor = room < QUANTUM ? 0 : QUANTUM_FLOOR;
    words[Exchange.Budget] = budget;
    words[Exchange.StackLimit] = this.registers.stackLimit;
    const number = (this.regions.switchboard as Switchboard).run(first.link, budget, floor);
    // Most exits need no more, and looking one up is a miss in the host's cache.
    if (number >= LEADS_ON && words[Exchange.UntilSample] !== 0) {
      words[Slot.Epsr] = 0;
      this.spend(budget - words[Exchange.Left]);
      return undefined;
    }
    return this.takeExit(number & ~LEADS_ON, budget);
  }

  private spend(packed: number): void {
    this.counters[Counter.Cycle] += packed >> CYCLE_SHIFT;
    this.counters[Counter.Instructions] += packed & INSTRUCTION_MASK;
  }

  private takeExit(number: number, budget: number): Site | undefined {
    const { words, code, regions } = this;
    const region = regions.switchboard?.regions[words[Exchange.Region]] as Region;
    const exit = region.exits[number];
    this.spend(budget - words[Exchange.Left] + exit.cost);
    if (exit.kind !== ExitKind.Jump) {
      words[Slot.Pc] = exit.address;
    }
    words[Slot.Epsr] = exit.epsr;
    if (words[Exchange.UntilSample] === 0) {
      words[Exchange.UntilSample] = SAMPLE_INTERVAL;
      regions.sample(region, exit, code.siteAt(words[Slot.Pc], exit.epsr));
    }
    return exit.kind === ExitKind.Step ? code.siteAt(exit.address, exit.epsr) : undefined;
  }
}
