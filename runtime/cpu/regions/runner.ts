import type { CodeCache } from '../code-cache';
import type { Site } from '../site';
import { type CoreState, Counter, Slot } from '../state';
import type { Registers } from '../system/registers';
import { SIGN_BIT } from '../translate/flags';
import {
  CYCLE_SHIFT,
  Exchange,
  type Exit,
  ExitKind,
  INSTRUCTION_MASK,
  MOST_OVERRUN,
  type Region,
  SAMPLE_INTERVAL,
} from './region';
import type { Regions } from './regions';

/** The most cycles that regions run at a time. They must fit the packed budget. */
const QUANTUM = 16_000;
/** Ends a quantum at the head of a loop, where the region can be entered again. */
const QUANTUM_FLOOR = 1000 << CYCLE_SHIFT;

/** Runs from region to region. */
export class RegionRunner {
  private readonly words: Int32Array;
  private readonly counters: Float64Array;
  private readonly exchange: Int32Array;

  constructor(
    private readonly state: CoreState,
    private readonly code: CodeCache,
    private readonly regions: Regions,
    private readonly registers: Registers,
  ) {
    this.words = state.words;
    this.counters = state.counters;
    this.exchange = regions.exchange;
  }

  /**
   * Runs from the entry of a region, and starts no instruction at or after `horizon`.
   * Gives the instruction that comes next, if that has to run as a single step.
   */
  run(first: Site, horizon: number): Site | undefined {
    const { words, counters, exchange } = this;
    const room = horizon - counters[Counter.Cycle] - MOST_OVERRUN;
    if (room < 0 || words[Slot.Negative] !== words[Slot.Zero]) {
      return first;
    }
    const budget = (Math.min(room, QUANTUM) << CYCLE_SHIFT) | INSTRUCTION_MASK;
    const floor = room < QUANTUM ? 0 : QUANTUM_FLOOR;
    exchange[Exchange.Budget] = budget;
    exchange[Exchange.StackLimit] = this.registers.stackLimit ^ SIGN_BIT;
    exchange[Exchange.Ccr] = this.state.ccr;
    let site: Site | undefined = first;
    let left = budget;
    let exit: Exit;
    do {
      const region = site.region as Region;
      exit = region.exits[region.run(site.entry, left, floor)];
      left = (exchange[Exchange.Left] - exit.cost) | 0;
      site = this.follow(exit);
      exit.uses++;
      if (exit.uses % SAMPLE_INTERVAL === 0) {
        this.regions.sample(region, exit);
      }
    } while (site?.region !== undefined && left >= floor && exit.kind !== ExitKind.Step);
    counters[Counter.Cycle] += (budget - left) >> CYCLE_SHIFT;
    counters[Counter.Instructions] += (budget - left) & INSTRUCTION_MASK;
    return exit.kind === ExitKind.Step ? site : undefined;
  }

  private follow(exit: Exit): Site | undefined {
    const { words } = this;
    const address = exit.kind === ExitKind.Computed ? words[Slot.Pc] : exit.address;
    const { next } = exit;
    words[Slot.Pc] = address;
    words[Slot.Epsr] = exit.epsr;
    if (next !== undefined && next.address === address && !next.stale) {
      return next;
    }
    return (exit.next = this.code.siteAt(address, exit.epsr));
  }
}
