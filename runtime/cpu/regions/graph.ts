import { TOUCHED_OTHER } from '../address-space';
import type { CodeCache } from '../code-cache';
import { isCall, isIndirectJump } from '../decode';
import type { Site } from '../site';

/** A function of at most this many instructions is copied into each place that calls it. */
const MOST_INLINED = 32;

/** An instruction in a region. */
export interface Node {
  readonly site: Site;
  /** Whether it is one of possibly several copies. A region is never entered at a copy. */
  readonly isCopy: boolean;
  /** Where the region goes on from it, the most used first. Any other way leaves the region. */
  next: Node[];
}

export interface Graph {
  readonly nodes: readonly Node[];
  readonly entries: readonly Node[];
  /** What was seen fewer times than this is left to single steps. */
  readonly fewest: number;
}

export interface Edge {
  readonly to: Site;
  readonly count: number;
}

type Counts = 'recent' | 'total';

export function canBeMember(site: Site): boolean {
  return site.step.fitsRegion && !site.stale && site.marks === 0 && site.touched !== TOUCHED_OTHER;
}

export function isReturn({ step: { instruction } }: Site): boolean {
  return isIndirectJump(instruction) && !isCall(instruction) && instruction.kind !== 'tableBranch';
}

/** Gathers the nodes of a region from the ways that the program was seen to take. */
export class GraphBuilder {
  /** For each site that was added, the edges that lead on from it, past any inlined call. */
  readonly added = new Map<Site, Edge[]>();

  private readonly own = new Map<Site, Node>();
  private readonly copies: Node[] = [];
  /** Edges that wait to see whether their target becomes a member. */
  private readonly open: [from: Node, to: Site][] = [];

  constructor(
    private readonly code: CodeCache,
    readonly fewest: number,
    private readonly counts: Counts,
  ) {}

  get size(): number {
    return this.own.size + this.copies.length;
  }

  private edgesFrom(site: Site, counts: Counts): Edge[] {
    const edges: Edge[] = [];
    for (const way of site.ways) {
      const count = way[counts];
      const to =
        count >= this.fewest ? this.code.known(way.address, site.step.nextEpsr) : undefined;
      if (to?.hasRun) {
        edges.push({ to, count });
      }
    }
    return edges.length > 1 ? edges.sort((left, right) => right.count - left.count) : edges;
  }

  /** The site to which a call returns, if it has. */
  afterCall(site: Site): Site | undefined {
    const after = isCall(site.step.instruction) ? this.code.known(site.following, 0) : undefined;
    return after?.hasRun ? after : undefined;
  }

  /** Adds a site, which becomes a node if it can, and gives the edges that lead on. */
  add(site: Site): Edge[] {
    const isMember = canBeMember(site);
    let edges = this.edgesFrom(site, isMember ? this.counts : 'total');
    if (isMember) {
      const node: Node = { site, isCopy: false, next: [] };
      this.own.set(site, node);
      edges = edges.map((edge) => this.connect(node, edge));
    }
    this.added.set(site, edges);
    return edges;
  }

  build(isEntry: (site: Site) => boolean): Graph {
    for (const [from, to] of this.open) {
      const node = this.own.get(to);
      if (node) {
        from.next.push(node);
      }
    }
    const own = [...this.own.values()];
    const entries = own.filter(({ site }) => isEntry(site));
    return { nodes: [...own, ...this.copies], entries, fewest: this.fewest };
  }

  private connect(node: Node, edge: Edge): Edge {
    const after = this.afterCall(node.site);
    const body = after && this.leafAt(edge.to);
    if (!after || !body) {
      this.open.push([node, edge.to]);
      return edge;
    }
    const copies = new Map<Site, Node>();
    const copyOf = (site: Site): Node =>
      copies.get(site) ?? (copies.set(site, { site, isCopy: true, next: [] }).get(site) as Node);
    node.next.push(copyOf(edge.to));
    for (const [site, next] of body) {
      copyOf(site).next = next.map(copyOf);
      if (isReturn(site)) {
        this.open.push([copyOf(site), after]);
      }
    }
    this.copies.push(...copies.values());
    return { to: after, count: edge.count };
  }

  /** The instructions of a small function that calls no other, each with those that follow it. */
  private leafAt(first: Site): Map<Site, Site[]> | undefined {
    const body = new Map<Site, Site[]>([[first, []]]);
    for (const [site, next] of body) {
      const isPlain = canBeMember(site) && !(site.touched & TOUCHED_OTHER);
      if (!isPlain || isCall(site.step.instruction) || body.size > MOST_INLINED) {
        return undefined;
      }
      for (const { to } of this.edgesFrom(site, 'total')) {
        // All that a return can lead to within the function is the instruction after it.
        if (!isReturn(site) || to.address === site.following) {
          next.push(to);
          body.set(to, body.get(to) ?? []);
        }
      }
    }
    return body;
  }
}
