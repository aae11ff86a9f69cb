/**
 * Orders a region's instructions into nested loops, so that every edge goes either forward or to
 * the head of a loop around it (Bourdoncle's weak topological order). WebAssembly can express both.
 */
import type { Graph, Node } from './graph';

export interface Loop {
  readonly head: Node;
  /** Begins with the head. */
  readonly items: readonly Item[];
}

export type Item = Node | Loop;

export function isLoop(item: Item): item is Loop {
  return 'head' in item;
}

export function firstNodeOf(item: Item): Node {
  return isLoop(item) ? item.head : item;
}

/** Tarjan's strongly connected components, in topological order. Each begins where it was entered. */
function componentsOf(roots: readonly Node[], successors: (node: Node) => Node[]): Node[][] {
  const components: Node[][] = [];
  const stack: Node[] = [];
  /** A node's place on the stack; Infinity once its component is complete. */
  const depths = new Map<Node, number>();
  const visit = (node: Node): number => {
    const depth = stack.push(node) - 1;
    depths.set(node, depth);
    let lowest = depth;
    for (const next of successors(node)) {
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

function order(roots: readonly Node[], within: ReadonlySet<Node>): Item[] {
  // The edge that is visited last is laid out next, so the most used one goes last.
  const successors = (node: Node): Node[] => node.next.filter((to) => within.has(to)).reverse();
  return componentsOf(roots, successors).map(([head, ...body]) => {
    if (body.length === 0 && !head.next.includes(head)) {
      return head;
    }
    const inner = new Set(body);
    const starts = successors(head).filter((node) => inner.has(node));
    return { head, items: [head, ...order(starts, inner)] };
  });
}

export function layOut(graph: Graph): Item[] {
  return order(graph.entries, new Set(graph.nodes));
}
