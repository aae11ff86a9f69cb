import { Signal } from '../support/signal';
import type { StateRegistry } from './state';
import { Timer } from './timer';

export type { Timer };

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
  /** The last of the epochs. */
  private epoch: Epoch;

  constructor(
    registry: StateRegistry,
    private readonly source: CycleSource,
    hz: number,
  ) {
    this.epoch = Object.freeze({ cycle: 0, seconds: 0, hz });
    this.state = registry.add('clock', { epochs: [this.epoch], due: [], dueSeconds: [] });
    registry.restored.on(() => {
      this.epoch = this.state.epochs[this.state.epochs.length - 1];
      this.findEarliest();
    });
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
    this.epoch = Object.freeze({ cycle: this.now, seconds: this.seconds, hz });
    epochs.push(this.epoch);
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
    this.schedule(id, Infinity);
    return new Timer(this, id);
  }

  /** For `Timer`. */
  dueOf(id: number): number {
    return this.state.due[id] ?? Infinity;
  }

  /** For `Timer`. `seconds` is given if that is what it was set in. */
  schedule(id: number, cycle: number, seconds = -1): void {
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

  /** Fires every timer that is due, earliest first; ties go in the order of creation. */
  fireDue(): void {
    while (this.earliest <= this.now) {
      const due = this.earliest;
      const id = this.state.due.indexOf(due);
      this.schedule(id, Infinity);
      this.handlers[id](due);
    }
  }

  private earlierEpoch(unit: 'cycle' | 'seconds', time: number): Epoch {
    const { epochs } = this.state;
    return epochs.findLast((epoch) => epoch[unit] <= time) ?? epochs[0];
  }

  private findEarliest(): void {
    const { due } = this.state;
    let earliest = Infinity;
    // An iterator would put each of these numbers on the heap.
    for (let id = 0; id < due.length; id++) {
      if (due[id] < earliest) {
        earliest = due[id];
      }
    }
    this.earliest = earliest;
  }
}
