import { type AddressSpace, TOUCHED_OTHER } from '../address-space';
import type { Site } from '../site';
import { type CoreState, Slot } from '../state';
import { evaluateSource } from '../translate';
import { type Flag, FLAG_SLOTS } from '../translate/emitter';
import { Flow } from './flow';
import type { Graph } from './graph';
import { FLAG_LOCALS } from './listing';
import { Exchange, type Region } from './region';
import { RegionEmitter } from './region-emitter';

/** V8 optimises no function of over 60 KB of bytecode, which is about 100,000 characters of ours. */
const LONGEST_SOURCE = 85_000;

export interface Surroundings {
  readonly state: CoreState;
  readonly memory: AddressSpace;
  readonly exchange: Int32Array;
  readonly checksStack: boolean;
}

type Binding = [local: string, slot: number];

function functionAround(body: string, emitter: RegionEmitter): string {
  const flags = (Object.keys(FLAG_SLOTS) as Flag[]).map((flag): Binding => [
    FLAG_LOCALS[flag],
    FLAG_SLOTS[flag],
  ]);
  const withFlags = (registers: Set<number>): Binding[] => [
    ...[...registers].map((index): Binding => [`r${index}`, index]),
    ...flags,
  ];
  const loads = [...new Map(withFlags(emitter.registersUsed))].map(
    ([local, slot]) => `, ${local} = S[${slot}]`,
  );
  const stores = withFlags(emitter.registersWritten).map(
    ([local, slot]) => `S[${slot}] = ${local};`,
  );
  const locals = [...emitter.locals].map((name) => `, ${name} = 0`);
  // V8 shares the code of equal sources, and then cannot build each core's arrays into it.
  const unique = Math.random();
  return `(function region(at, left, floor) { // ${unique}
let exit = 0, pc = 0${locals.join('')}${loads.join('')};
out: {
${body}
}
${stores.join(' ')}
S[${Slot.Pc}] = pc & -2;
X[${Exchange.Left}] = left;
return exit;
})`;
}

/** A number that changes when an instruction is seen to do what its code in a region does not. */
export function expectationOf({ touched, passes }: Site, { fewest }: Graph): number {
  return 2 * (touched & ~TOUCHED_OTHER) + Number(passes >= fewest);
}

/** Gives undefined if the function would be too large. */
export function compileRegion(graph: Graph, surroundings: Surroundings): Region | undefined {
  const { state, memory, exchange, checksStack } = surroundings;
  const flow = new Flow(graph);
  const emitter = new RegionEmitter(flow, memory, checksStack, graph);
  flow.write((node) => emitter.write(node));
  const source = functionAround(flow.listing.render(), emitter);
  if (source.length > LONGEST_SOURCE) {
    return undefined;
  }
  const names = { S: state.words, F: state.counters, X: exchange, ...emitter.accesses.arrays };
  return {
    run: evaluateSource(source, names),
    exits: flow.exits,
    graph,
    members: new Map(graph.nodes.map(({ site }) => [site, expectationOf(site, graph)])),
    entries: new Map([...flow.entries].map(([{ site }, entry]) => [site, entry])),
    literals: emitter.literals,
    patience: Infinity,
  };
}
