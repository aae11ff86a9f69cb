import { Journal } from '../../machine/journal';
import type { Machine } from '../../machine/machine';
import type { LaneKind } from '../../protocol/trace';

export interface Span {
  readonly lane: string;
  readonly startMs: number;
  readonly endMs: number;
  /** The position at which it began. */
  readonly cycle: number;
  /** The byte that a frame carries, and its id if it was received. */
  readonly value?: number;
  readonly byte?: number;
  /** A device call. It has no result while it is under way. */
  readonly call?: { operation: string; caller: string; result: number | undefined };
}

const SPANS_KEPT = 32_768;
/** Firmware may make up thread names without end. */
const LANES_KEPT = 48;

/** The spans of one kind, in the order in which they ended. */
export class SpanLog {
  /** The lanes used lately. They stay when they have nothing to show, so that none jumps. */
  readonly lanes = new Set<string>();

  private readonly journal: Journal<Span>;
  private longestMs = 0;

  constructor(
    machine: Machine,
    name: string,
    readonly kind: LaneKind,
    /** The spans that have begun and not ended, cut off at the present. */
    private readonly unfinished: () => Span[] = () => [],
  ) {
    this.journal = new Journal(machine, `trace.spans.${name}`, SPANS_KEPT);
  }

  /** Before this time, some spans have been forgotten. */
  get completeFromMs(): number {
    const { journal } = this;
    if (journal.start === 0) {
      return 0;
    }
    return journal.at(journal.start)?.endMs ?? Infinity;
  }

  add(span: Span): void {
    this.journal.add(span);
    this.longestMs = Math.max(this.longestMs, span.endMs - span.startMs);
    if (!this.lanes.has(span.lane) && this.lanes.add(span.lane).size > LANES_KEPT) {
      const [oldest] = this.lanes;
      this.lanes.delete(oldest);
    }
  }

  /** Visits the spans that overlap a stretch of time. */
  visit(startMs: number, endMs: number, visitor: (span: Span) => void): void {
    const { journal } = this;
    for (let index = this.firstEndingFrom(startMs); index < journal.end; index++) {
      const span = journal.at(index);
      if (!span || span.endMs - this.longestMs > endMs) {
        break;
      }
      if (span.startMs <= endMs) {
        visitor(span);
      }
    }
    this.unfinished()
      .filter((span) => span.startMs <= endMs && span.endMs >= startMs)
      .forEach(visitor);
  }

  private firstEndingFrom(ms: number): number {
    let low = this.journal.start;
    let high = this.journal.end;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if ((this.journal.at(middle)?.endMs ?? Infinity) < ms) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
