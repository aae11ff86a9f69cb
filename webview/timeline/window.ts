/** The stretch of time on screen, and how zooming and panning move it. */

export interface TimeWindow {
  /** Absent while the window keeps up with the present. */
  endMs?: number;
  spanMs: number;
}

export interface Range {
  startMs: number;
  spanMs: number;
}

const SHORTEST_SPAN_MS = 0.002;
/** A short run can still be zoomed out this far. */
const LONGEST_SPAN_AT_LEAST_MS = 10_000;
const FIT_MARGIN = 0.08;
const TICK_STEPS = [1, 2, 5, 10];

/** Until the run has filled the window, time 0 stays at the left edge. */
export function rangeOf({ endMs, spanMs }: TimeWindow, nowMs: number): Range {
  return { startMs: Math.max(0, (endMs ?? nowMs) - spanMs), spanMs };
}

/** A window from `startMs`, kept so that at least half of it lies within the run. */
function within(startMs: number, spanMs: number, frontierMs: number): TimeWindow {
  return { endMs: Math.max(0, Math.min(startMs, frontierMs - spanMs / 2)) + spanMs, spanMs };
}

/** Scales the span, keeping the time at `anchor` (0 is the left edge, 1 the right) in place. */
export function zoom(range: Range, factor: number, anchor: number, frontierMs: number): TimeWindow {
  const longest = Math.max(LONGEST_SPAN_AT_LEAST_MS, frontierMs);
  const spanMs = Math.min(longest, Math.max(SHORTEST_SPAN_MS, range.spanMs * factor));
  return within(range.startMs + anchor * (range.spanMs - spanMs), spanMs, frontierMs);
}

/** Moves by a share of the span. */
export function pan(range: Range, share: number, frontierMs: number): TimeWindow {
  return within(range.startMs + share * range.spanMs, range.spanMs, frontierMs);
}

export function fit(startMs: number, endMs: number): TimeWindow {
  const margin = Math.max(SHORTEST_SPAN_MS, (endMs - startMs) * FIT_MARGIN);
  return { endMs: endMs + margin, spanMs: endMs - startMs + 2 * margin };
}

/** Round times across a range, no more than `most` + 1 of them. */
export function ticksOf(
  { startMs, spanMs }: Range,
  most: number,
): { stepMs: number; times: number[] } {
  const least = spanMs / Math.max(1, most);
  const magnitude = 10 ** Math.floor(Math.log10(least));
  const stepMs = magnitude * (TICK_STEPS.find((step) => step * magnitude >= least) ?? 1);
  const times: number[] = [];
  for (let index = Math.ceil(startMs / stepMs); index * stepMs <= startMs + spanMs; index++) {
    times.push(index * stepMs);
  }
  return { stepMs, times };
}
