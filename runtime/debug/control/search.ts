import type { StopReason } from '../../machine/machine';
import type { Unsubscribe } from '../../support/signal';
import type { Target } from '../target';
import type { Plan } from './plan';

export interface Found {
  /** The position to stop at. */
  cycle: number;
}

interface Search<T extends Found> {
  /** Only positions before this one count. */
  before: number;
  /** Set for a step, whose answer is likely to be near, and lies in its thread if it has one. */
  near?: { thread: number | undefined };
  /** Sets up whatever must interrupt the replay, for one stretch of it. */
  watch?: () => Unsubscribe;
  /** Called whenever the replay is interrupted. */
  probe: (reason: StopReason) => T | undefined;
}

// Most lines take fewer cycles than this.
const NEARBY_CYCLES = 4096;
// No step of the core takes this long, though a sleep may.
const LONGEST_STEP_CYCLES = 64;
const SPAN_GROWTH = 8;
// Looking at this many events costs about as much as a seek.
const CROWD = 100;
const MARGIN_CYCLES = 20_000;

/**
 * Finds the last event before a position, by replaying ever earlier stretches of the run. It leaves
 * the machine anywhere; if it is abandoned, at the earliest position that it has searched.
 */
export function* findLast<T extends Found>(target: Target, search: Search<T>): Plan<T | undefined> {
  const { history, absences } = target;
  const { before, near } = search;
  let end = before;
  let span = near ? NEARBY_CYCLES : Infinity;
  let found: T | undefined;
  try {
    while (!found && end > history.start) {
      seekAndStay(target, Math.max(end - span, history.checkpointBefore(end) ?? history.start));
      const start = target.machine.core.cycle;
      found = yield* lastUpTo(target, end, search);
      end = near?.thread ? absences.lastPresence(near.thread, start) : start;
      span = end === start ? span * SPAN_GROWTH : NEARBY_CYCLES;
    }
    return found;
  } finally {
    if (!found) {
      history.seek(end);
    }
  }
}

/** Seeks, and leaves a checkpoint a little earlier, since one step back is seldom the last. */
function seekAndStay({ history }: Target, cycle: number): void {
  if (cycle - (history.checkpointBefore(cycle + 1) ?? cycle) > 2 * MARGIN_CYCLES) {
    history.seek(cycle - MARGIN_CYCLES);
    history.checkpoint();
  }
  history.seek(cycle);
}

/** The last event from here to a position. A stretch that is crowded with them is halved. */
function* lastUpTo<T extends Found>(
  target: Target,
  until: number,
  search: Search<T>,
): Plan<T | undefined> {
  const events = yield* replay(target, until, search);
  if (events.length < CROWD) {
    return events.at(-1);
  }
  const from = target.machine.core.cycle;
  const middle = Math.floor((from + until) / 2);
  target.history.seek(middle);
  const later = yield* lastUpTo(target, until, search);
  if (later) {
    return later;
  }
  seekAndStay(target, from);
  return (yield* lastUpTo(target, middle, search)) ?? events.at(-1);
}

function* replay<T extends Found>(
  target: Target,
  until: number,
  { before, watch, probe }: Search<T>,
): Plan<T[]> {
  const { core } = target.machine;
  const release = watch?.();
  const events: T[] = [];
  try {
    while (core.cycle < until && !core.halt && events.length < CROWD) {
      const found = probe(yield { until, shielded: true });
      if (found && found.cycle < before) {
        events.push(found);
      }
    }
    return events;
  } finally {
    release?.();
  }
}

/** Moves to just before the last instruction that ran, in any context. False if there was none. */
export function seekPreviousInstruction(target: Target): boolean {
  const { history } = target;
  const { core } = target.machine;
  const count = core.instructions;
  let after = core.cycle;
  for (let span = LONGEST_STEP_CYCLES; core.instructions === count; span *= SPAN_GROWTH) {
    if (core.cycle <= history.start) {
      return false;
    }
    after = core.cycle;
    seekAndStay(target, after - span);
  }
  let before = core.cycle;
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2);
    history.seek(middle);
    if (core.instructions < count) {
      before = core.cycle;
    } else {
      after = middle;
    }
  }
  history.seek(before);
  return true;
}

/** The clock knows only the rates that it has had so far, so a time ahead may take several tries. */
export function seekTime({ machine, history }: Target, seconds: number): void {
  const { clock } = machine;
  while (machine.replaying && machine.core.cycle < clock.cycleAt(seconds)) {
    history.seek(clock.cycleAt(seconds));
  }
  history.seek(clock.cycleAt(seconds));
}
