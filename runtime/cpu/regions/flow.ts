import type { Site } from '../site';
import type { Expr } from '../translate/emitter';
import { Facts } from './facts';
import { firstSiteOf, isLoop, type Item, layOut, type Loop } from './layout';
import { Listing } from './listing';
import { type Exit, ExitKind, LONGEST_UNTESTED } from './region';
import type { Graph } from './select';

const OUT = 'out';

/** The region itself, or the inside of a loop. */
interface Scope {
  readonly loop: Loop | undefined;
  /** The sites, at any depth, for which it may be entered, other than its head. */
  readonly sideEntries: Set<Site>;
}

/**
 * Writes a region's control flow. A loop is `for (;;)`, and a forward jump a `break` out of a
 * block that ends just before its target. A jump into the middle of a loop, like an entry, puts a
 * number in the local `at`, by which each loop on the way passes it on.
 */
export class Flow {
  readonly listing = new Listing();
  readonly exits: Exit[] = [];
  /** The value of `at` for each entry. */
  readonly entries = new Map<Site, number>();
  facts = new Facts();

  private readonly items: Item[];
  /** For each site, the items that hold it, outermost first and ending with itself. */
  private readonly paths = new Map<Site, Item[]>();
  private readonly edgesInto = new Map<Site, number>();
  private readonly numbers = new Map<Site, number>();
  private readonly labels = new Map<Item, string>();
  private readonly arrivals = new Map<Item, Facts>();
  private readonly sideEntries = new Map<Item, Set<Site>>();
  private readonly openLoops: Loop[] = [];
  private nextItem: Item | undefined;

  constructor(private readonly graph: Graph) {
    this.items = layOut(graph);
    this.index(this.items, []);
    for (const { to } of [...graph.edges.values()].flat()) {
      this.edgesInto.set(to, (this.edgesInto.get(to) ?? 0) + 1);
    }
    graph.entries.forEach((site) => this.entries.set(site, this.numberOf(site)));
  }

  /** Writes the whole body, with `writeSite` for each instruction. */
  write(writeSite: (site: Site) => void): void {
    const scope = { loop: undefined, sideEntries: new Set(this.entries.keys()) };
    this.writeScope(scope, this.items, writeSite);
  }

  /** Goes from an instruction, which cost `cost`, to an address inside or outside the region. */
  goTo(from: Site, address: number, cost: number, isLast: boolean): void {
    const edge = this.graph.edges.get(from)?.find(({ to }) => to.address === address);
    const unpaid = this.facts.unpaid + cost;
    if (!edge) {
      this.leave(this.addExit(ExitKind.Jump, address, from.nextEpsr, unpaid));
      return;
    }
    const { to } = edge;
    const facts = isLast ? this.facts : this.facts.copy();
    // With one way in, the cost can be carried along instead of paid.
    const isOnlyWay = this.edgesInto.get(to) === 1 && !this.entries.has(to) && this.isBeside(to);
    facts.unpaid = isOnlyWay ? unpaid : 0;
    if (!isOnlyWay) {
      this.listing.add(`left = left - ${unpaid} | 0;`);
    }
    this.jump(to, facts, isLast);
  }

  /** Goes to a computed address that has its Thumb bit. */
  goToComputed(from: Site, target: Expr, cost: number): void {
    for (const { to } of this.graph.edges.get(from) ?? []) {
      this.listing.add(`if (${target} === ${to.address | 1}) {`);
      this.goTo(from, to.address, cost, false);
      this.listing.add('}');
    }
    this.listing.add(`pc = ${target};`);
    this.leave(this.addExit(ExitKind.Computed, 0, from.nextEpsr, this.facts.unpaid + cost));
  }

  /** An exit to the start of an instruction. */
  addExitBefore(site: Site, kind: ExitKind): number {
    return this.addExit(kind, site.address, site.epsr, this.facts.unpaid);
  }

  leave(exit: number, condition?: Expr | (() => Expr)): void {
    const jump = `exit = ${exit}; break ${OUT};`;
    if (typeof condition === 'function') {
      this.listing.addJump(() => `if (${condition()}) { ${jump} }`, OUT);
    } else {
      this.listing.addJump(condition ? `if (${condition}) { ${jump} }` : jump, OUT);
    }
  }

  private addExit(kind: ExitKind, address: number, epsr: number, cost: number): number {
    return this.exits.push({ kind, address, epsr, cost, next: undefined }) - 1;
  }

  /** The head of each loop is an entry, so that a long loop can be resumed. */
  private index(items: readonly Item[], outer: Item[]): void {
    for (const item of items) {
      if (isLoop(item)) {
        this.entries.set(item.head, this.numberOf(item.head));
        this.index(item.items, [...outer, item]);
      } else {
        this.paths.set(item, [...outer, item]);
      }
    }
  }

  private numberOf(site: Site): number {
    const number = this.numbers.get(site) ?? this.numbers.size + 1;
    this.numbers.set(site, number);
    return number;
  }

  private labelOf(item: Item): string {
    const label = this.labels.get(item) ?? `b${this.labels.size}`;
    this.labels.set(item, label);
    return label;
  }

  /** The outermost item around a site that is not open: where a forward jump to it lands. */
  private landingFor(site: Site): Item {
    const path = this.paths.get(site) ?? [];
    return path.find((item, depth) => item !== this.openLoops[depth]) ?? site;
  }

  private isBeside(site: Site): boolean {
    return this.landingFor(site) === site;
  }

  private jump(to: Site, facts: Facts, isLast: boolean): void {
    if (this.openLoops.some(({ head }) => head === to)) {
      this.listing.addJump(`continue loop${this.numberOf(to)};`, 'loop');
      return;
    }
    const landing = this.land(to, facts);
    if (firstSiteOf(landing) !== to) {
      this.listing.add(`at = ${this.numberOf(to)};`);
    }
    if (!isLast || landing !== this.nextItem) {
      this.listing.addJump(`break ${this.labelOf(landing)};`, this.labelOf(landing));
    }
  }

  /** Records a forward jump with the item at which it lands. */
  private land(to: Site, facts: Facts): Item {
    const landing = this.landingFor(to);
    this.arrivals.set(landing, this.arrivals.get(landing)?.merge(facts) ?? facts);
    if (firstSiteOf(landing) !== to) {
      this.sideEntries.set(landing, (this.sideEntries.get(landing) ?? new Set<Site>()).add(to));
    }
    return landing;
  }

  private writeDispatch({ loop, sideEntries }: Scope, untested: number): void {
    if (sideEntries.size === 0) {
      return;
    }
    this.listing.add(loop ? 'if (at !== 0) switch (at) {' : 'switch (at) {');
    for (const site of sideEntries) {
      const landing = this.land(site, Object.assign(new Facts(), { untested }));
      const label = this.labelOf(landing);
      const arrive = firstSiteOf(landing) === site ? 'at = 0; ' : '';
      this.listing.addJump(`case ${this.numberOf(site)}: ${arrive}break ${label};`, label);
    }
    this.listing.add('}');
  }

  private writeScope(scope: Scope, items: readonly Item[], writeSite: (site: Site) => void): void {
    const { listing, labels } = this;
    const labelled = (): Item[] => items.filter((item) => labels.has(item));
    listing.add(() => labelled().reduce((text, item) => `${labels.get(item)}: { ${text}`, ''));
    this.writeDispatch(scope, this.facts.untested);
    items.forEach((item, index) => {
      if (labels.has(item)) {
        listing.addLabel('}', this.labelOf(item));
      }
      this.facts = this.arrivals.get(item) ?? new Facts();
      this.nextItem = items[index + 1];
      if (isLoop(item)) {
        this.writeLoop(item, writeSite);
      } else {
        this.testBudget(item, item === scope.loop?.head);
        writeSite(item);
      }
    });
  }

  private writeLoop(loop: Loop, writeSite: (site: Site) => void): void {
    this.listing.add(`loop${this.numberOf(loop.head)}: for (;;) {`);
    this.openLoops.push(loop);
    const sideEntries = this.sideEntries.get(loop) ?? new Set();
    this.writeScope({ loop, sideEntries }, loop.items, writeSite);
    this.openLoops.pop();
    this.listing.add('}');
  }

  private testBudget(site: Site, isHead: boolean): void {
    const { facts } = this;
    const cycles = site.cycles + site.takenCycles;
    if (isHead || facts.untested + cycles > LONGEST_UNTESTED) {
      const exit = this.addExitBefore(site, ExitKind.Jump);
      this.leave(exit, `left < ${isHead ? 'floor' : facts.unpaid}`);
      facts.untested = 0;
    }
    facts.untested += cycles;
  }
}
