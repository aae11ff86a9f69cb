import type { Clock } from '../machine/clock';

// After a longer hold-up (a laptop asleep, firmware too busy for us), lost time is written off.
const LONGEST_CATCH_UP_SECONDS = 0.5;

/** Ties virtual time to the wall clock. Nothing else in a run may read that clock. */
export class Pacer {
  /** The wall time at which virtual time would have been zero. */
  private origin = 0;

  constructor(
    private readonly clock: Pick<Clock, 'seconds'>,
    private readonly wallSeconds: () => number = () => performance.now() / 1000,
  ) {
    this.resync();
  }

  /** Makes the two times level. Call it when the run resumes, or jumps. */
  resync(): void {
    this.origin = this.wallSeconds() - this.clock.seconds;
  }

  /** The virtual time that the run should have reached by now. */
  target(): number {
    const target = this.wallSeconds() - this.origin;
    const lag = target - this.clock.seconds;
    if (lag > LONGEST_CATCH_UP_SECONDS) {
      this.origin += lag - LONGEST_CATCH_UP_SECONDS;
      return this.clock.seconds + LONGEST_CATCH_UP_SECONDS;
    }
    return target;
  }
}
