import type { AddressSpace } from '../address-space';
import type { CodeCache } from '../code-cache';
import type { Context } from '../context';
import type { Site } from '../site';
import { Counter, fixedWords, Slot } from '../state';
import type { Registers } from '../system/registers';
import { SIGN_BIT } from '../translate/flags';
import { compileRegion } from './compile';
import {
  CYCLE_SHIFT,
  Exchange,
  type Exit,
  ExitKind,
  INSTRUCTION_MASK,
  MOST_OVERRUN,
  type Region,
} from './region';
import { canBeMember, selectRegion } from './select';

/** By then a region pays for its making, and the steps have shown which ways the code takes. */
const HOT_AFTER = 500;
/** Edges that are this much rarer than the hot instruction stay outside its region. */
const RARE_EDGE = 250;
/** The cycles of one call of a region. They must fit the packed budget. */
const QUANTUM = 16000;
/** Ends a quantum at the head of a loop, where the region can be entered again. */
const QUANTUM_FLOOR = 1000 << CYCLE_SHIFT;
/** An instruction with this share of that heat joins the region of the next that is hot. */
const WARM_SHARE = 1 / 8;

/** Makes regions of hot code, runs them, and discards those whose assumptions have ended. */
export class Regions {
  private readonly all = new Set<Region>();
  private readonly exchange = fixedWords(Exchange.Count);
  private readonly words: Int32Array;
  private readonly counters: Float64Array;
  private readonly hotAfter: number;
  private readonly warmAfter: number;
  private readonly warmSites = new Set<Site>();
  private checksStack = false;

  constructor(
    private readonly context: Context,
    private readonly code: CodeCache,
    private readonly memory: AddressSpace,
    private readonly registers: Registers,
  ) {
    const { regions = true, hotAfter = HOT_AFTER } = context.config.optimise ?? {};
    this.words = context.state.words;
    this.counters = context.state.counters;
    this.hotAfter = regions ? hotAfter : Infinity;
    this.warmAfter = Math.ceil(this.hotAfter * WARM_SHARE);
    code.withdrawn.on((site) => {
      this.warmSites.delete(site);
      this.discard((region) => region.members.has(site));
    });
    code.overwritten.on(() => this.discard((region) => this.hasStaleLiteral(region)));
    code.cleared.on(() => this.discard(() => true));
    memory.guardsIntroduced.on(() => this.discard(() => true));
  }

  /** Regions test the stack pointer only once there has been a limit. */
  checkStackFromNow(): void {
    if (!this.checksStack) {
      this.checksStack = true;
      this.discard(() => true);
    }
  }

  /** Counts a single step that a region could have taken, and makes one if the site is hot. */
  warm(site: Site): void {
    site.heat++;
    if (site.heat === this.warmAfter) {
      this.warmSites.add(site);
    }
    if (site.heat >= this.hotAfter) {
      site.heat = 0;
      if (canBeMember(site)) {
        this.compile(site);
      }
    }
  }

  /**
   * Runs from region to region, starting no instruction at or after `horizon`.
   * Gives the instruction that comes next, if that has to run as a single step.
   */
  run(first: Site, horizon: number): Site | undefined {
    const { words, counters, exchange } = this;
    if (words[Slot.Negative] !== words[Slot.Zero]) {
      return first;
    }
    const room = horizon - counters[Counter.Cycle] - MOST_OVERRUN;
    if (room < 0) {
      return first;
    }
    const budget = (Math.min(room, QUANTUM) << CYCLE_SHIFT) | INSTRUCTION_MASK;
    const floor = room < QUANTUM ? 0 : QUANTUM_FLOOR;
    exchange[Exchange.Budget] = budget;
    exchange[Exchange.StackLimit] = this.registers.stackLimit ^ SIGN_BIT;
    let site: Site | undefined = first;
    let left = budget;
    let exit: Exit;
    do {
      const region = site.region as Region;
      exit = region.exits[region.run(site.entry, left, floor)];
      left = (exchange[Exchange.Left] - exit.cost) | 0;
      const address = exit.kind === ExitKind.Computed ? words[Slot.Pc] : exit.address;
      site = exit.next;
      if (site === undefined || site.address !== address || site.stale) {
        site = exit.next = this.code.siteAt(address, exit.epsr);
      }
    } while (site?.region !== undefined && left >= floor && exit.kind !== ExitKind.Step);
    counters[Counter.Cycle] += (budget - left) >> CYCLE_SHIFT;
    counters[Counter.Instructions] += (budget - left) & INSTRUCTION_MASK;
    words[Slot.Pc] = exit.kind === ExitKind.Computed ? words[Slot.Pc] : exit.address;
    words[Slot.Epsr] = exit.epsr;
    return exit.kind === ExitKind.Step ? site : undefined;
  }

  private compile(root: Site): void {
    const { context, code, memory, exchange, checksStack } = this;
    const seeds = [root, ...this.warmSites].filter(canBeMember);
    const graph = selectRegion(code, seeds, Math.ceil(this.hotAfter / RARE_EDGE));
    const region = compileRegion(graph, { state: context.state, memory, exchange, checksStack });
    region.literals.forEach(({ address, size }) => memory.guardCode(address, size));
    for (const site of region.members) {
      site.noteCompiled();
      this.warmSites.delete(site);
    }
    for (const [site, entry] of region.entries) {
      site.region = region;
      site.entry = entry;
    }
    this.all.add(region);
  }

  private hasStaleLiteral({ literals }: Region): boolean {
    return literals.some(({ address, size, value }) => {
      const bank = this.memory.bankAt(address, size);
      return bank?.data.get(address - bank.base, size) !== value;
    });
  }

  private discard(isOutdated: (region: Region) => boolean): void {
    for (const region of this.all) {
      if (isOutdated(region)) {
        this.all.delete(region);
        region.entries.forEach((_, site) => (site.region = undefined));
      }
    }
  }
}
