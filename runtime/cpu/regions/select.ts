import { TOUCHED_OTHER } from '../address-space';
import type { CodeCache } from '../code-cache';
import type { Site } from '../site';

/** V8 takes long over large functions, and does not optimise very large ones at all. */
const MOST_MEMBERS = 500;
/** A way into a region becomes an entry if it has at least this share of the arrivals there. */
const ENTRY_SHARE = 1 / 16;

export interface Edge {
  readonly to: Site;
  readonly count: number;
}

/** The instructions of a region, and the ways between them. */
export interface Graph {
  /** For each member, its edges to members, the most used first. */
  readonly edges: ReadonlyMap<Site, readonly Edge[]>;
  readonly entries: readonly Site[];
  /** What was seen fewer times than this is left to single steps. */
  readonly fewest: number;
}

export function canBeMember(site: Site): boolean {
  return site.fitsRegion && !site.stale && site.marks === 0 && site.touched !== TOUCHED_OTHER;
}

function edgesFrom(code: CodeCache, site: Site, fewest: number): Edge[] {
  return [{ address: site.following, count: site.fallThroughs }, ...site.jumps]
    .flatMap(({ address, count }) => {
      const to = count >= fewest ? code.known(address, site.nextEpsr) : undefined;
      return to?.hasRun ? [{ to, count }] : [];
    })
    .sort((left, right) => right.count - left.count);
}

/** Follows the most used edges first, past instructions that no region can hold. */
function grow(code: CodeCache, reached: Map<Site, Edge[]>, root: Site, fewest: number): void {
  const frontier: Edge[] = [{ to: root, count: Infinity }];
  while (frontier.length > 0 && reached.size < MOST_MEMBERS) {
    let best = frontier.length - 1;
    frontier.forEach(({ count }, index) => {
      best = count > frontier[best].count ? index : best;
    });
    const [{ to: site }] = frontier.splice(best, 1);
    // Code that has a region is left to that region.
    if (!reached.has(site) && !site.region) {
      const edges = edgesFrom(code, site, fewest);
      reached.set(site, edges);
      frontier.push(...edges);
    }
  }
}

/**
 * Chooses a region around as many of the seeds as fit, from what single steps have seen. Each
 * function costs V8 some milliseconds however small it is, so unconnected pieces share one.
 */
export function selectRegion(code: CodeCache, seeds: readonly Site[], fewest: number): Graph {
  const reached = new Map<Site, Edge[]>();
  const roots = new Set<Site>();
  for (const seed of seeds) {
    if (!reached.has(seed)) {
      roots.add(seed);
      grow(code, reached, seed, fewest);
    }
  }
  const isMember = (site: Site): boolean => reached.has(site) && canBeMember(site);
  const edges = new Map<Site, Edge[]>();
  const arrivals = new Map<Site, number>();
  for (const [site, all] of reached) {
    if (!isMember(site)) {
      continue;
    }
    const inside = all.filter(({ to }) => isMember(to));
    edges.set(site, inside);
    // What follows an instruction that sometimes runs as a single step is reached from outside.
    for (const { to, count } of site.touched & TOUCHED_OTHER ? [] : inside) {
      arrivals.set(to, (arrivals.get(to) ?? 0) + count);
    }
  }
  const isEntry = (site: Site): boolean =>
    roots.has(site) || (arrivals.get(site) ?? 0) < site.steps * (1 - ENTRY_SHARE);
  return { edges, entries: [...edges.keys()].filter(isEntry), fewest };
}
