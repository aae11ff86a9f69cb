import type { AddressSpace } from '../address-space';
import { type CoreState, Slot } from '../state';
import { evaluateSource } from '../translate';
import { type Flag, FLAG_SLOTS } from '../translate/emitter';
import { Flow } from './flow';
import { FLAG_LOCALS } from './listing';
import { Exchange, type Region } from './region';
import { RegionEmitter } from './region-emitter';
import type { Graph } from './select';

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

export function compileRegion(graph: Graph, surroundings: Surroundings): Region {
  const { state, memory, exchange, checksStack } = surroundings;
  const flow = new Flow(graph);
  const emitter = new RegionEmitter(flow, memory, checksStack, graph);
  flow.write((site) => emitter.write(site));
  const source = functionAround(flow.listing.render(), emitter);
  const names = { S: state.words, F: state.counters, X: exchange, ...emitter.accesses.arrays };
  return {
    run: evaluateSource(source, names),
    exits: flow.exits,
    members: new Set(graph.edges.keys()),
    entries: flow.entries,
    literals: emitter.literals,
  };
}
