import type { CodeCache } from './code-cache';
import type { Context } from './context';
import { Mark, type Site } from './site';
import { Counter, Sleep, Slot } from './state';
import type { Stepper } from './stepper';
import type { Exceptions } from './system/exceptions';
import type { Sleeper } from './system/sleeper';
import type { SysTick } from './system/systick';
import { EXCEPTION_ENTRY_CYCLES } from './timing';

export interface RunLoopParts {
  context: Context;
  code: CodeCache;
  stepper: Stepper;
  exceptions: Exceptions;
  sleeper: Sleeper;
  sysTick: SysTick;
}

/** Chooses what the core does next: sleep, take an exception, or run code in one of its ways. */
export class RunLoop {
  waitedCycles = 0;

  private readonly words: Int32Array;
  private readonly counters: Float64Array;
  private until = 0;

  constructor(private readonly parts: RunLoopParts) {
    this.words = parts.context.state.words;
    this.counters = parts.context.state.counters;
  }

  /** See `Core.run`. */
  run(until: number, passBreakpoint: boolean): boolean {
    const { words, counters } = this;
    const { code, stepper, sysTick } = this.parts;
    const passAt = passBreakpoint ? counters[Counter.Cycle] : -1;
    this.until = Math.ceil(until);
    while (counters[Counter.Cycle] < this.until) {
      if ((words[Slot.Pending] | words[Slot.Sleep]) === 0 || !this.attend()) {
        const site = code.siteAt(words[Slot.Pc], words[Slot.Epsr]);
        if (site === undefined) {
          stepper.fault(code.fetchFault(words[Slot.Pc], words[Slot.Epsr]));
        } else if (site.marks === 0) {
          stepper.step(site);
        } else if (site.marks & Mark.Breakpoint && counters[Counter.Cycle] !== passAt) {
          return true;
        } else {
          this.runMarked(site);
        }
      }
      if (counters[Counter.Cycle] >= counters[Counter.SysTickDue]) {
        sysTick.expire();
      }
    }
    return false;
  }

  stopBy(cycle: number): void {
    this.until = Math.min(this.until, Math.ceil(cycle));
  }

  /** The cycle before which nothing can happen but what the instructions themselves do. */
  private get horizon(): number {
    return Math.min(this.until, this.counters[Counter.SysTickDue]);
  }

  /** Deals with sleep and pending exceptions. Returns false if an instruction is next. */
  private attend(): boolean {
    const { words, counters } = this;
    const { exceptions } = this.parts;
    if (words[Slot.Sleep] === Sleep.Halted) {
      this.until = 0;
      return true;
    }
    if (words[Slot.Sleep] !== Sleep.Awake && this.parts.sleeper.staysAsleep()) {
      const horizon = Math.max(this.horizon, counters[Counter.Cycle]);
      this.waitedCycles += horizon - counters[Counter.Cycle];
      counters[Counter.Cycle] = horizon;
      return true;
    }
    if (!exceptions.due) {
      return false;
    }
    exceptions.enter();
    counters[Counter.Cycle] += EXCEPTION_ENTRY_CYCLES;
    return true;
  }

  private runMarked(site: Site): void {
    const { context, stepper } = this.parts;
    if (site.marks & Mark.Hook) {
      context.observer.onHook(site.address >>> 0);
    }
    if (this.words[Slot.Pc] === site.address) {
      stepper.step(site);
    } else {
      this.counters[Counter.Cycle]++;
    }
  }
}
