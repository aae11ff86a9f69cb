import { Journal } from '../../machine/journal';
import type { Machine } from '../../machine/machine';
import type { LaneKind } from '../../protocol/trace';

export interface Span {
  lane: string;
  startMs: number;
  endMs: number;
  /** The position at which it began. */
  cycle: number;
  /** The byte that a frame carries, or the result of a call that has returned. */
  value: number | undefined;
  /** The id of a received byte. */
  byte: number | undefined;
  call: Call | undefined;
}

export interface Call {
  readonly device: string;
  readonly operation: string;
  readonly caller: string;
}

/** Every span has every field, which keeps the code that handles thousands a second fast. */
export function makeSpan(lane: string, startMs: number, endMs: number, cycle: number): Span {
  return { lane, startMs, endMs, cycle, value: undefined, byte: undefined, call: undefined };
}

const SPANS_KEPT = 32_768;
/** Firmware may make up thread names without end. */
const LANES_KEPT = 48;

const START = 0;
const END = 1;
const CYCLE = 2;
const VALUE = 3;
const BYTE = 4;
const NUMBERS_PER_SPAN = 5;

function offsetOf(index: number): number {
  return (index % SPANS_KEPT) * NUMBERS_PER_SPAN;
}

function unlessNaN(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

/**
 * The spans of one kind, in the order in which they ended. The journal holds what each is about;
 * its numbers lie beside it in one array, where they give the garbage collector no work.
 */
export class SpanLog {
  /** The lanes used lately. They stay when they have nothing to show, so that none jumps. */
  readonly lanes = new Set<string>();

  private readonly journal: Journal<string | Call>;
  private readonly numbers = new Float64Array(SPANS_KEPT * NUMBERS_PER_SPAN);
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
    const { start, end } = this.journal;
    if (start === 0) {
      return 0;
    }
    return start < end ? this.numbers[offsetOf(start) + END] : Infinity;
  }

  add({ lane, startMs, endMs, cycle, value, byte, call }: Span): void {
    const { journal, numbers, lanes } = this;
    const index = journal.end;
    journal.add(call ?? lane);
    // A replay of what is long forgotten must not write over newer spans.
    if (index < journal.start) {
      return;
    }
    const offset = offsetOf(index);
    numbers[offset + START] = startMs;
    numbers[offset + END] = endMs;
    numbers[offset + CYCLE] = cycle;
    numbers[offset + VALUE] = value ?? NaN;
    numbers[offset + BYTE] = byte ?? NaN;
    this.longestMs = Math.max(this.longestMs, endMs - startMs);
    if (!lanes.has(lane) && lanes.add(lane).size > LANES_KEPT) {
      const [oldest] = lanes;
      lanes.delete(oldest);
    }
  }

  /** Visits the spans that overlap a stretch of time. The visitor must not keep the object. */
  visit(startMs: number, endMs: number, visitor: (span: Readonly<Span>) => void): void {
    const { journal, numbers } = this;
    const span = makeSpan('', 0, 0, 0);
    for (let index = this.firstEndingFrom(startMs); index < journal.end; index++) {
      const subject = journal.at(index);
      const offset = offsetOf(index);
      if (subject === undefined || numbers[offset + END] - this.longestMs > endMs) {
        break;
      }
      if (numbers[offset + START] <= endMs) {
        span.lane = typeof subject === 'string' ? subject : subject.device;
        span.call = typeof subject === 'string' ? undefined : subject;
        span.startMs = numbers[offset + START];
        span.endMs = numbers[offset + END];
        span.cycle = numbers[offset + CYCLE];
        span.value = unlessNaN(numbers[offset + VALUE]);
        span.byte = unlessNaN(numbers[offset + BYTE]);
        visitor(span);
      }
    }
    this.unfinished()
      .filter((open) => open.startMs <= endMs && open.endMs >= startMs)
      .forEach(visitor);
  }

  private firstEndingFrom(ms: number): number {
    let low = this.journal.start;
    let high = this.journal.end;
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.numbers[offsetOf(middle) + END] < ms) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
