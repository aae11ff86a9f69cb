import type { LaneKind, TimelineLane, TimelineSpan } from '../../protocol/trace';
import type { Call, Span, SpanLog } from './span-log';

/** Each port's two lines lie together; then come handlers, threads and devices. */
const RANKS: Record<LaneKind, number> = { rx: 0, tx: 0, interrupt: 1, thread: 2, device: 3 };
/** Spans narrower than this many pixels, and closer together, cannot be told apart. */
const RESOLUTION = 2;

function labelOf({ operation }: Call, result: number | undefined): string {
  return result === undefined ? operation : `${operation} = ${result}`;
}

function append(spans: TimelineSpan[], span: Span, finestMs: number): void {
  const { startMs, endMs, cycle, value, byte, call } = span;
  const last = spans.at(-1);
  const isThin = endMs - startMs < finestMs;
  const joinsLast =
    last &&
    (last.count > 1 || last.endMs - last.startMs < finestMs) &&
    startMs - last.endMs < finestMs;
  if (last && isThin && joinsLast) {
    last.endMs = Math.max(last.endMs, endMs);
    last.count++;
    last.label = last.value = undefined;
  } else {
    const label = call && labelOf(call, value);
    spans.push({ startMs, endMs, cycle, count: 1, label, value: call ? undefined : value, byte });
  }
}

function compareLanes(left: TimelineLane, right: TimelineLane): number {
  const key = ({ kind, name }: TimelineLane): string =>
    // `usart1` comes before `uart4`.
    `${RANKS[kind]} ${RANKS[kind] === 0 ? name.at(-1) : name} ${kind}`;
  return key(left) < key(right) ? -1 : 1;
}

export interface LaneQuery {
  startMs: number;
  endMs: number;
  columns: number;
  /** A thread that has ended has a lane only where it ran. */
  livingThreads: readonly string[];
}

/** The lanes for a stretch of time. However long it is, a lane has fewer spans than `columns`. */
export function lanesOf(logs: readonly SpanLog[], query: LaneQuery): TimelineLane[] {
  const { startMs, endMs, columns, livingThreads } = query;
  const finestMs = (RESOLUTION * (endMs - startMs)) / columns;
  // By kind, as two logs can share a lane, and then by name.
  const lanes = new Map<LaneKind, Map<string, TimelineLane>>();
  for (const log of logs) {
    const { kind } = log;
    const byName = lanes.get(kind) ?? new Map<string, TimelineLane>();
    lanes.set(kind, byName);
    const addLane = (name: string): TimelineLane => {
      const lane = { kind, name, spans: [] };
      byName.set(name, lane);
      return lane;
    };
    [...log.lanes]
      .filter((name) => !byName.has(name) && (kind !== 'thread' || livingThreads.includes(name)))
      .forEach(addLane);
    log.visit(startMs, endMs, (span) =>
      append((byName.get(span.lane) ?? addLane(span.lane)).spans, span, finestMs),
    );
  }
  return [...lanes.values()].flatMap((byName) => [...byName.values()]).sort(compareLanes);
}
