import type { Clock } from './clock';

/** One pending event at most. Its deadline is state; its handler is wiring. See `Clock.timer`. */
export class Timer {
  constructor(
    private readonly clock: Clock,
    private readonly id: number,
  ) {}

  /** The cycle at which it fires, or Infinity. */
  get due(): number {
    return this.clock.dueOf(this.id);
  }

  get pending(): boolean {
    return this.due !== Infinity;
  }

  /** Fires at a cycle, which stays put when the core clock changes. */
  at(cycle: number): void {
    this.clock.schedule(this.id, Math.ceil(cycle));
  }

  after(cycles: number): void {
    this.at(this.clock.now + cycles);
  }

  /** Fires at a virtual time, for what does not run from the core clock (RTC, the far end). */
  atSeconds(seconds: number): void {
    this.clock.schedule(this.id, this.clock.cycleAt(seconds), seconds);
  }

  afterSeconds(seconds: number): void {
    this.atSeconds(this.clock.seconds + seconds);
  }

  cancel(): void {
    this.at(Infinity);
  }
}
