/**
 * Orders a region's instructions into nested loops, so that every edge goes either forward or to
 * the head of a loop around it (Bourdoncle's weak topological order). JavaScript can express both.
 */
import { Site } from '../site';
import type { Graph } from './select';

export interface Loop {
  readonly head: Site;
  /** Begins with the head. */
  readonly items: readonly Item[];
}

export type Item = Site | Loop;

export function isLoop(item: Item): item is Loop {
  return !(item instanceof Site);
}

export function firstSiteOf(item: Item): Site {
  return isLoop(item) ? item.head : item;
}

/** Tarjan's strongly connected components, in topological order. Each begins where it was entered. */
function componentsOf(roots: readonly Site[], successors: (site: Site) => Site[]): Site[][] {
  const components: Site[][] = [];
  const stack: Site[] = [];
  /** A site's place on the stack; Infinity once its component is complete. */
  const depths = new Map<Site, number>();
  const visit = (site: Site): number => {
    const depth = stack.push(site) - 1;
    depths.set(site, depth);
    let lowest = depth;
    for (const next of successors(site)) {
      lowest = Math.min(lowest, depths.get(next) ?? visit(next));
    }
    if (lowest === depth) {
      const component = stack.splice(depth);
      component.forEach((member) => depths.set(member, Infinity));
      components.push(component);
    }
    return lowest;
  };
  roots.forEach((root) => depths.has(root) || visit(root));
  return components.reverse();
}

function order(graph: Graph, roots: readonly Site[], within: ReadonlySet<Site>): Item[] {
  // The edge that is visited last is laid out next, so the most used one goes last.
  const successors = (site: Site): Site[] =>
    (graph.edges.get(site) ?? [])
      .map(({ to }) => to)
      .filter((to) => within.has(to))
      .reverse();
  return componentsOf(roots, successors).map(([head, ...body]) => {
    if (body.length === 0 && !successors(head).includes(head)) {
      return head;
    }
    const inner = new Set(body);
    const starts = successors(head).filter((site) => inner.has(site));
    return { head, items: [head, ...order(graph, starts, inner)] };
  });
}

export function layOut(graph: Graph): Item[] {
  return order(graph, graph.entries, new Set(graph.edges.keys()));
}
