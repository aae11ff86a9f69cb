/** Writes the record in Chrome's Trace Event Format, which Perfetto opens. */

import type { LaneKind } from '../../protocol/trace';
import { describeByte } from '../bytes/journey';
import type { TrackedByte } from '../bytes/tracked-byte';
import type { Span, SpanLog } from './span-log';

/** Each becomes a process, and each of its lanes a thread. */
const GROUPS = ['UART lines', 'Interrupts', 'Threads', 'Device calls'];
const GROUP_OF: Record<LaneKind, number> = { rx: 0, tx: 0, interrupt: 1, thread: 2, device: 3 };

interface Track {
  pid: number;
  tid: number;
}

/** The format counts microseconds. Nanoseconds are finer than a cycle. */
function microseconds(ms: number): number {
  return Math.round(ms * 1e6) / 1e3;
}

class TraceWriter {
  readonly events: object[] = GROUPS.map((name, index) => ({
    ph: 'M',
    name: 'process_name',
    pid: index + 1,
    args: { name },
  }));
  private readonly tracks = new Map<string, Track>();

  addSpan(kind: LaneKind, { lane, startMs, endMs, value, call }: Span): void {
    // Slices on one track must nest, which calls from different threads do not.
    const track = this.track(kind, call ? `${lane} from ${call.caller}` : lane);
    const name = call?.operation ?? (value === undefined ? lane : describeByte(value));
    const ts = microseconds(startMs);
    const dur = microseconds(endMs - startMs);
    this.events.push({ ph: 'X', name, ts, dur, ...track, args: call && { result: value } });
  }

  /** A flow: arrows from the byte's frame through a mark for each of its stages. */
  addWay({ id, port, value, startedMs, stages, loss }: TrackedByte): void {
    const marks = stages.map(({ stage, at }) => ({ name: stage as string, at }));
    if (loss) {
      marks.push({ name: `lost: ${loss.cause.why}`, at: loss.at });
    }
    if (marks.length === 0) {
      return;
    }
    const flow = { cat: 'byte', name: describeByte(value), id };
    this.events.push({ ph: 's', ...flow, ts: microseconds(startedMs), ...this.track('rx', port) });
    marks.forEach(({ name, at }, index) => {
      const kind = at.master || at.context.kind === 'handler' ? 'interrupt' : 'thread';
      const place = {
        ts: microseconds(at.timeMs),
        ...this.track(kind, at.master ?? at.context.name),
      };
      this.events.push(
        { ph: 'X', name, dur: 0, ...place, args: { byte: flow.name } },
        { ph: index === marks.length - 1 ? 'f' : 't', bp: 'e', ...flow, ...place },
      );
    });
  }

  private track(kind: LaneKind, lane: string): Track {
    const key = `${kind} ${lane}`;
    let track = this.tracks.get(key);
    if (!track) {
      // Viewers take a thread whose id is that of a process for the process itself.
      track = { pid: GROUP_OF[kind] + 1, tid: GROUPS.length + this.tracks.size + 1 };
      const name = kind === 'rx' || kind === 'tx' ? `${lane} ${kind}`.toUpperCase() : lane;
      this.tracks.set(key, track);
      this.events.push({ ph: 'M', name: 'thread_name', ...track, args: { name } });
    }
    return track;
  }
}

export function chromeTrace(logs: readonly SpanLog[], bytes: readonly TrackedByte[]): string {
  const writer = new TraceWriter();
  for (const log of logs) {
    log.visit(0, Infinity, (span) => writer.addSpan(log.kind, span));
  }
  bytes.forEach((byte) => writer.addWay(byte));
  return JSON.stringify({ displayTimeUnit: 'ns', traceEvents: writer.events });
}
