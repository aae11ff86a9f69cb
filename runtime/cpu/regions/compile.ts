import { TOUCHED_OTHER } from '../address-space';
import type { Site } from '../site';
import { type Flag, FLAG_SLOTS } from '../translate/emitter';
import { Assembler } from '../wasm/assembler';
import { instantiate } from '../wasm/module';
import { Flow } from './flow';
import type { Graph } from './graph';
import { FLAG_LOCALS } from './listing';
import { Exchange, type Region } from './region';
import { RegionEmitter, type Surroundings } from './region-emitter';

const REGION_PARAMETERS = ['at', 'left', 'floor'];
const FLAGS = (Object.keys(FLAG_SLOTS) as Flag[]).map((flag) => ({
  local: FLAG_LOCALS[flag],
  slot: FLAG_SLOTS[flag],
}));

/** A number that changes when an instruction is seen to do what its code in a region does not. */
export function expectationOf({ touched }: Site): number {
  return touched & ~TOUCHED_OTHER;
}

export function compileRegion(graph: Graph, surroundings: Surroundings): Region {
  const flow = new Flow(graph);
  const emitter = new RegionEmitter(flow, surroundings, graph);
  flow.write((node) => emitter.write(node));
  const code = new Assembler(REGION_PARAMETERS);
  FLAGS.forEach(({ local, slot }) => code.assign(local, `S[${slot}]`));
  flow.listing.writeTo(code);
  FLAGS.forEach(({ local, slot }) => code.setWord(slot, local));
  code.setWord(Exchange.Left, 'left');
  const run = instantiate(code, { memory: surroundings.arena.memory });
  return {
    run,
    number: 0,
    exits: flow.exits,
    graph,
    members: new Map(graph.nodes.map(({ site }) => [site, expectationOf(site)])),
    entries: new Map([...flow.entries].map(([{ site }, entry]) => [site, entry])),
    literals: emitter.literals,
    patience: Infinity,
  };
}
