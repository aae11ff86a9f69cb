/** Chooses the instructions of a region. */
import { TOUCHED_OTHER } from '../address-space';
import type { CodeCache } from '../code-cache';
import type { Site } from '../site';
import { canBeMember, type Edge, type Graph, GraphBuilder, isReturn } from './graph';
import type { Region } from './region';

/** A way into a region becomes an entry if it has at least this share of the arrivals there. */
const ENTRY_SHARE = 1 / 16;
/** How far a region is extended beyond each exit, and to what size. */
const MOST_BEYOND_EXIT = 150;
const MOST_EXTENDED = 900;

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
  const builder = new GraphBuilder(code, fewest, 'recent');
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
    const staysInside = canBeMember(site) && !(site.touched & TOUCHED_OTHER);
    for (const { to, count } of staysInside ? edges : []) {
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

/** A region as it is, with all that has been seen since, and the code beyond some of its exits. */
export function extendRegion(code: CodeCache, region: Region, beyond: readonly Site[]): Graph {
  const builder = new GraphBuilder(code, region.graph.fewest, 'total');
  region.graph.nodes.filter(({ isCopy }) => !isCopy).forEach(({ site }) => builder.add(site));
  beyond.forEach((site) => extendFrom(builder, site));
  return builder.build((site) => site.region === region);
}
