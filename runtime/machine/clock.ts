import { Signal } from '../support/signal';
import type { StateRegistry } from './state';

/** One pending event at most. Its deadline is state; its handler is wiring. */
export interface Timer {
  /** Fires at a cycle, which stays put when the core clock changes. */
  at(cycle: number): void;
  after(cycles: number): void;
  /** Fires at a virtual time, for what does not run from the core clock (RTC, the far end). */
  atSeconds(seconds: number): void;
  afterSeconds(seconds: number): void;
  cancel(): void;
  /** The cycle at which it fires, or Infinity. */
  readonly due: number;
  readonly pending: boolean;
}

/** The part of the core that the clock needs. */
export interface CycleSource {
  readonly cycle: number;
  stopBy(cycle: number): void;
}

/** A stretch of the run at one core frequency. */
interface Epoch {
  readonly cycle: number;
  readonly seconds: number;
  readonly hz: number;
}

// Firmware that switches clocks all the time must not grow the state without end.
const EPOCHS_KEPT = 64;
// Absorbs rounding, so that a time computed from a cycle maps back to that cycle.
const CYCLE_EPSILON = 1e-3;

/** Virtual time, and the events scheduled on it. */
export class Clock {
  readonly frequencyChanged = new Signal();

  private readonly state: {
    epochs: Epoch[];
    due: number[];
    /** For a timer set in seconds, that time; otherwise -1. */
    dueSeconds: number[];
  };
  private readonly handlers: ((due: number) => void)[] = [];
  private earliest = Infinity;

  constructor(
    registry: StateRegistry,
    private readonly source: CycleSource,
    hz: number,
  ) {
    const epochs = [Object.freeze({ cycle: 0, seconds: 0, hz })];
    this.state = registry.add('clock', { epochs, due: [], dueSeconds: [] });
    registry.restored.on(() => this.findEarliest());
  }

  /** The current cycle. */
  get now(): number {
    return this.source.cycle;
  }

  get hz(): number {
    return this.epoch.hz;
  }

  get seconds(): number {
    return this.secondsAt(this.now);
  }

  /** The cycle of the next event, or Infinity. */
  get nextDue(): number {
    return this.earliest;
  }

  secondsAt(cycle: number): number {
    const epoch = cycle >= this.epoch.cycle ? this.epoch : this.earlierEpoch('cycle', cycle);
    return epoch.seconds + (cycle - epoch.cycle) / epoch.hz;
  }

  /** The first cycle at or after a time. For the future, it holds while the frequency does. */
  cycleAt(seconds: number): number {
    const epoch =
      seconds >= this.epoch.seconds ? this.epoch : this.earlierEpoch('seconds', seconds);
    return epoch.cycle + Math.ceil((seconds - epoch.seconds) * epoch.hz - CYCLE_EPSILON);
  }

  /** Whether a time has come. Comparing with `seconds` instead could miss it by rounding. */
  hasReached(seconds: number): boolean {
    return this.now >= this.cycleAt(seconds);
  }

  setFrequency(hz: number): void {
    if (hz === this.hz) {
      return;
    }
    const { epochs, dueSeconds } = this.state;
    epochs.push(Object.freeze({ cycle: this.now, seconds: this.seconds, hz }));
    if (epochs.length > EPOCHS_KEPT) {
      epochs.shift();
    }
    dueSeconds.forEach((seconds, id) => {
      if (seconds >= 0) {
        this.schedule(id, this.cycleAt(seconds), seconds);
      }
    });
    // The run loop may be heading for a time that now falls on another cycle.
    this.source.stopBy(this.now);
    this.frequencyChanged.emit();
  }

  /**
   * Makes a timer. It fires between steps, so up to a few cycles late: the handler gets the cycle
   * that was due, from which a periodic event can be rescheduled without drift.
   */
  timer(handler: (due: number) => void): Timer {
    const id = this.handlers.push(handler) - 1;
    const due = (): number => this.state.due[id] ?? Infinity;
    const at = (cycle: number): void => this.schedule(id, Math.ceil(cycle), -1);
    const atSeconds = (seconds: number): void => this.schedule(id, this.cycleAt(seconds), seconds);
    at(Infinity);
    return {
      at,
      atSeconds,
      after: (cycles) => at(this.now + cycles),
      afterSeconds: (seconds) => atSeconds(this.seconds + seconds),
      cancel: () => at(Infinity),
      get due() {
        return due();
      },
      get pending() {
        return due() !== Infinity;
      },
    };
  }

  /** Fires every timer that is due, earliest first; ties go in the order of creation. */
  fireDue(): void {
    while (this.earliest <= this.now) {
      const due = this.earliest;
      const id = this.state.due.indexOf(due);
      this.schedule(id, Infinity, -1);
      this.handlers[id](due);
    }
  }

  private get epoch(): Epoch {
    return this.state.epochs[this.state.epochs.length - 1];
  }

  private earlierEpoch(unit: 'cycle' | 'seconds', time: number): Epoch {
    const { epochs } = this.state;
    return epochs.findLast((epoch) => epoch[unit] <= time) ?? epochs[0];
  }

  private schedule(id: number, cycle: number, seconds: number): void {
    const wasEarliest = this.state.due[id] === this.earliest && this.earliest !== Infinity;
    this.state.due[id] = cycle;
    this.state.dueSeconds[id] = seconds;
    if (cycle < this.earliest) {
      this.earliest = cycle;
      this.source.stopBy(cycle);
    } else if (wasEarliest) {
      this.findEarliest();
    }
  }

  private findEarliest(): void {
    let earliest = Infinity;
    for (const due of this.state.due) {
      if (due < earliest) {
        earliest = due;
      }
    }
    this.earliest = earliest;
  }
}
