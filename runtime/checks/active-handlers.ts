import { MOST_EXCEPTIONS } from '../cpu/core';
import type { Machine } from '../machine/machine';
import type { Kernel } from '../rtthread';
import { secondsSince } from './check';

/** What held as each exception handler was entered. */
export class ActiveHandlers {
  private readonly cycles = new Float64Array(MOST_EXCEPTIONS);
  private readonly earlierCycles = new Float64Array(MOST_EXCEPTIONS);
  private readonly nests = new Uint8Array(MOST_EXCEPTIONS);

  constructor(
    private readonly machine: Machine,
    { scheduler }: Kernel,
  ) {
    const { cycles, earlierCycles, nests } = this;
    machine.state.add('active handlers', { cycles, earlierCycles, nests });
    machine.exceptionEntered.on((exception) => {
      earlierCycles[exception] = cycles[exception];
      cycles[exception] = machine.core.cycle;
      nests[exception] = scheduler.interruptNest?.() ?? 0;
    });
  }

  /** The exceptions being handled, outermost first. */
  list(): number[] {
    const { core } = this.machine;
    return [...this.cycles.keys()]
      .filter((number) => this.cycles[number] > 0 && core.exceptionStatus(number).active)
      .sort((left, right) => this.cycles[left] - this.cycles[right]);
  }

  /** The cycle at which it was last entered. */
  enteredAt(exception: number): number {
    return this.cycles[exception];
  }

  /** The cycle of the entry before that. */
  enteredBefore(exception: number): number {
    return this.earlierCycles[exception];
  }

  /** How long ago it was last entered. */
  secondsIn(exception: number): number {
    return secondsSince(this.machine, this.cycles[exception]);
  }

  /** `rt_interrupt_nest` as it was last entered. */
  nestOnEntry(exception: number): number {
    return this.nests[exception];
  }
}
