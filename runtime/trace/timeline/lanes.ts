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

/** The lanes for a stretch of time. However long it is, a lane has fewer spans than `columns`. */
export function lanesOf(
  logs: readonly SpanLog[],
  startMs: number,
  endMs: number,
  columns: number,
): TimelineLane[] {
  const finestMs = (RESOLUTION * (endMs - startMs)) / columns;
  const lanes = new Map<string, TimelineLane>();
  for (const log of logs) {
    const { kind } = log;
    const spansByName = new Map<string, TimelineSpan[]>();
    const spansOf = (name: string): TimelineSpan[] => {
      // Two logs can share a lane.
      const lane = lanes.get(`${kind} ${name}`) ?? { kind, name, spans: [] };
      lanes.set(`${kind} ${name}`, lane);
      spansByName.set(name, lane.spans);
      return lane.spans;
    };
    log.lanes.forEach(spansOf);
    log.visit(startMs, endMs, (span) =>
      append(spansByName.get(span.lane) ?? spansOf(span.lane), span, finestMs),
    );
  }
  return [...lanes.values()].sort(compareLanes);
}
