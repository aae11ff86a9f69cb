import type { StopReason } from '../../machine/machine';
import type { Unsubscribe } from '../../support/signal';
import type { Target } from '../target';
import type { Plan } from './plan';

export interface Found {
  /** The position to stop at. */
  cycle: number;
}

export interface Search<T extends Found> {
  /** Only positions before this one count. */
  before: number;
  /** How far back to look first, when the answer is likely to be near. */
  span?: number;
  /** Sets up whatever must interrupt the replay, for one stretch of it. */
  watch?: () => Unsubscribe;
  /** Called whenever the replay is interrupted. */
  probe: (reason: StopReason) => T | undefined;
}

const SPAN_GROWTH = 8;

/**
 * Finds the last event before a position, by replaying ever earlier stretches of the run. It leaves
 * the machine anywhere; if it is abandoned, at the earliest position that it has searched.
 */
export function* findLast<T extends Found>(target: Target, search: Search<T>): Plan<T | undefined> {
  const { history } = target;
  let end = search.before;
  let found: T | undefined;
  try {
    for (let span = search.span ?? Infinity; !found && end > history.start; span *= SPAN_GROWTH) {
      history.seek(Math.max(end - span, history.checkpointBefore(end) ?? history.start));
      history.checkpoint();
      const start = target.machine.core.cycle;
      found = yield* replay(target, end, search);
      end = start;
    }
    return found;
  } finally {
    if (!found) {
      history.seek(end);
    }
  }
}

function* replay<T extends Found>(
  target: Target,
  until: number,
  { before, watch, probe }: Search<T>,
): Plan<T | undefined> {
  const { core } = target.machine;
  const release = watch?.();
  let last: T | undefined;
  try {
    while (core.cycle < until && !core.halt) {
      const found = probe(yield { until, shielded: true });
      if (found && found.cycle < before) {
        last = found;
      }
    }
    return last;
  } finally {
    release?.();
  }
}

// No step of the core takes this long, though a sleep may.
const LONGEST_STEP_CYCLES = 64;

/** Moves to just before the last instruction that ran, in any context. False if there was none. */
export function seekPreviousInstruction({ machine, history }: Target): boolean {
  const { core } = machine;
  const count = core.instructions;
  let after = core.cycle;
  for (let span = LONGEST_STEP_CYCLES; core.instructions === count; span *= SPAN_GROWTH) {
    if (core.cycle <= history.start) {
      return false;
    }
    after = core.cycle;
    history.seek(after - span);
  }
  history.checkpoint();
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
