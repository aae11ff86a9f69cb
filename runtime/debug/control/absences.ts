import type { Machine } from '../../machine/machine';
import type { Kernel } from '../../rtthread';

/** A time during which a thread was switched out. */
interface Absence {
  from: number;
  to: number;
}

// Replaying a shorter absence costs less than remembering it.
const SHORTEST_ABSENCE_CYCLES = 1_000_000;
const ABSENCES_KEPT = 1024;

/** Remembers when each thread was away, so that a step back need not replay its long waits. */
export class Absences {
  private readonly leftAt = new Map<number, number>();
  private readonly past = new Map<number, Absence[]>();

  constructor(machine: Machine, kernel: Kernel) {
    kernel.scheduler.switched.on(({ from, to }) => {
      if (!machine.replaying) {
        this.noteSwitch(from, to, machine.core.cycle);
      }
    });
    machine.futureDropped.on(() => this.forgetAfter(machine.core.cycle));
  }

  /** The latest position, up to the one given, before which a thread may have run. */
  lastPresence(thread: number, cycle: number): number {
    return this.around(thread, cycle)?.from ?? cycle;
  }

  /** The earliest position, from the one given on, after which a thread may run. */
  nextPresence(thread: number, cycle: number): number {
    return this.around(thread, cycle)?.to ?? cycle;
  }

  private around(thread: number, cycle: number): Absence | undefined {
    return this.past.get(thread)?.findLast(({ from, to }) => from < cycle && cycle <= to);
  }

  private noteSwitch(leaving: number, arriving: number, cycle: number): void {
    const from = this.leftAt.get(arriving);
    this.leftAt.delete(arriving);
    this.leftAt.set(leaving, cycle);
    if (from !== undefined && cycle - from >= SHORTEST_ABSENCE_CYCLES) {
      const absences = this.past.get(arriving) ?? [];
      this.past.set(arriving, absences);
      if (absences.push({ from, to: cycle }) > ABSENCES_KEPT) {
        absences.shift();
      }
    }
  }

  private forgetAfter(cycle: number): void {
    for (const [thread, leftAt] of this.leftAt) {
      if (leftAt > cycle) {
        this.leftAt.delete(thread);
      }
    }
    for (const [thread, absences] of this.past) {
      const begun = absences.filter(({ from }) => from <= cycle);
      const unfinished = begun.find(({ to }) => to > cycle);
      if (unfinished) {
        this.leftAt.set(thread, unfinished.from);
      }
      this.past.set(
        thread,
        begun.filter((absence) => absence !== unfinished),
      );
    }
  }
}
