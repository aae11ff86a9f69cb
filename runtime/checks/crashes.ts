import type { Machine } from '../machine/machine';
import type { Finding } from '../protocol/findings';
import { Signal } from '../support/signal';
import { remember } from './check';

/** The context of a fault, whichever of the four handlers takes it. */
export const HARD_FAULT = 3;

interface Crash {
  readonly finding: Finding;
  /** The id of the thread or handler that is stuck in it. */
  readonly context: number;
}

/** The failed assertions and faults that the firmware has not come back from. */
export class Crashes {
  /** Emitted for every fault and failed assertion, repeats included. */
  readonly began = new Signal<Finding>();

  private readonly state: { crashes: Crash[] };

  constructor(private readonly machine: Machine) {
    this.state = remember(machine, 'crashes', () => ({ crashes: [] }));
  }

  /** The first, of which any others are likely to be consequences. */
  get first(): Finding | undefined {
    return this.state.crashes.at(0)?.finding;
  }

  /** Whether a crash keeps the rest of the firmware from running, so that all else is noise. */
  get paralysed(): boolean {
    const { exception, maskedSince } = this.machine.core;
    const inHandler = this.holds(HARD_FAULT) || (exception !== 0 && this.holds(exception));
    return inHandler || (this.first !== undefined && maskedSince !== undefined);
  }

  holds(context: number): boolean {
    return this.state.crashes.some((crash) => crash.context === context);
  }

  begin(finding: Finding | undefined, context: number): void {
    if (!finding) {
      return;
    }
    if (!this.holds(context)) {
      this.state.crashes.push(Object.freeze({ finding, context }));
    }
    this.began.emit(finding);
  }

  /** The thread or handler has come back from it. */
  end(context: number): void {
    if (this.holds(context)) {
      this.state.crashes = this.state.crashes.filter((crash) => crash.context !== context);
    }
  }
}
