/** Chooses the instructions of a region. */
import type { CodeCache } from '../code-cache';
import type { Site } from '../site';
import { canBeMember, type Edge, type Graph, GraphBuilder, isReturn, staysInRegion } from './graph';
import type { Exit, Region } from './region';

/** A way into a region becomes an entry if it has at least this share of the arrivals there. */
const ENTRY_SHARE = 1 / 16;
/** How far a region is extended beyond each exit, and to what size. */
const MOST_BEYOND_EXIT = 150;
const MOST_EXTENDED = 1500;
/** There, it takes the ways that have at least this share of their instruction's. */
const COMMON_SHARE = 1 / 8;

/** Follows the most used edges first, also past instructions that no region can hold. */
function grow(builder: GraphBuilder, root: Site, mostNodes: number): void {
  // In rising order of use.
  const frontier: Edge[] = [];
  let site: Site | undefined = root;
  for (; site && builder.size < mostNodes; site = frontier.pop()?.to) {
    // Code that has a region is left to that region.
    for (const edge of builder.added.has(site) || site.region ? [] : builder.add(site)) {
      frontier.splice(frontier.findLastIndex(({ count }) => count <= edge.count) + 1, 0, edge);
    }
  }
}

/**
 * A new region around as many of the seeds as fit, from what single steps have lately seen. Each
 * function costs V8 some milliseconds however small it is, so unconnected pieces share one.
 */
export function selectRegion(
  code: CodeCache,
  seeds: readonly Site[],
  { fewest, mostNodes }: { fewest: number; mostNodes: number },
): Graph {
  const builder = new GraphBuilder(code, (site, way) => {
    const count = canBeMember(site) ? way.recent : way.total;
    return count >= fewest ? count : 0;
  });
  const roots = new Set<Site>();
  for (const seed of seeds) {
    if (builder.size < mostNodes && !builder.added.has(seed)) {
      roots.add(seed);
      grow(builder, seed, mostNodes);
    }
  }
  const arrivals = new Map<Site, number>();
  for (const [site, edges] of builder.added) {
    // What follows an instruction that runs as a single step, ever, is reached from outside.
    for (const { to, count } of staysInRegion(site) ? edges : []) {
      arrivals.set(to, (arrivals.get(to) ?? 0) + count);
    }
  }
  return builder.build(
    (site) => roots.has(site) || (arrivals.get(site) ?? 0) < site.heat * (1 - ENTRY_SHARE),
  );
}

/** Adds what lies beyond an exit, as far as the end of its function. */
function extendFrom(builder: GraphBuilder, first: Site): void {
  const limit = Math.min(builder.size + MOST_BEYOND_EXIT, MOST_EXTENDED);
  const queue = [first];
  for (const site of queue) {
    if (builder.size < limit && !builder.added.has(site)) {
      const edges = builder.add(site);
      const after = builder.afterCall(site);
      queue.push(...(isReturn(site) ? [] : edges).map(({ to }) => to), ...(after ? [after] : []));
    }
  }
}

/** A region as it is, with the code beyond some of its exits. */
export function extendRegion(code: CodeCache, region: Region, exits: readonly Exit[]): Graph {
  const own = region.graph.nodes.filter(({ isCopy }) => !isCopy);
  const taken = new Map(own.map(({ site, next }) => [site, next.map((node) => node.site.address)]));
  exits.forEach(({ site, next }) => site && next && taken.get(site)?.push(next.address));
  const builder = new GraphBuilder(code, (site, way) => {
    const total = site.ways.reduce((sum, other) => sum + other.total, 0);
    const isCommon = way.total >= total * COMMON_SHARE;
    return isCommon || taken.get(site)?.includes(way.to) ? way.total : 0;
  });
  own.forEach(({ site }) => builder.add(site));
  exits.forEach(({ next }) => next && extendFrom(builder, next));
  return builder.build((site) => site.region === region);
}
