import type { Frame, Value } from '../../debuginfo';
import type { StopReason } from '../../machine/machine';
import type { Finding } from '../../protocol/findings';
import type { StoppedDetails } from '../../protocol/requests';

/** Why the firmware is stopped, and how to show that. */
export interface Stop extends StoppedDetails {
  reason:
    | 'entry'
    | 'step'
    | 'pause'
    | 'goto'
    | 'exception'
    | 'breakpoint'
    | 'function breakpoint'
    | 'instruction breakpoint'
    | 'data breakpoint';
  description?: string;
  hitBreakpointIds?: number[];
  /** How many inlined calls at the pc count as not yet entered. */
  hiddenInlines?: number;
  /** The fault, assertion or other finding that stopped the run. */
  finding?: Finding;
  /** The stack as a fault found it. One in stacking has moved the core on before the stop. */
  faultFrames?: Frame[];
  /** The position before the instruction that hit a data breakpoint. */
  accessCycle?: number;
  /** Where a step back goes, when the way here led out of another context. */
  cameFrom?: number;
  /** Set when the run is not merely stopped, but over. */
  exitCode?: number;
  /** What the function that was stepped out of returned. */
  returned?: { from: string; value: Value };
}

/** A request to run towards a cycle. It may end sooner, so a plan asks again until it is content. */
export interface Leg {
  until: number;
  /** The plan deals with breakpoints and a halted core itself. Otherwise they end it. */
  shielded?: boolean;
}

/**
 * A way of moving through the run, such as a step or a search backwards. It is a generator so that
 * the runner can answer requests between its legs, and abandon it at a pause or a breakpoint.
 */
export type Plan<Result = Stop> = Generator<Leg, Result, StopReason>;

export function* runOn(): Plan {
  for (;;) {
    yield { until: Infinity };
  }
}
