import { Pacer } from '../../lab';
import type { StopReason } from '../../machine/machine';
import { Signal } from '../../support/signal';
import type { Triggers } from '../breakpoints/triggers';
import type { Target } from '../target';
import type { Leg, Plan, Stop } from './plan';

/** Something besides the plan that has a say in the run: a scenario, or a full output buffer. */
export interface Supervisor {
  /** The virtual time that the run may not pass before `check` is called. */
  readonly deadlineSeconds?: number;
  /** How many milliseconds the run must wait before it goes on. */
  readonly holdMs?: number;
  /** Called after each leg of a run forwards. */
  check?(): Stop | undefined;
}

// Requests are answered between slices.
const SLICE_MS = 8;
// Legs grow and shrink within these bounds so as to take about this long.
const LEG_MS = 2;
const LEG_CYCLES = { least: 10_000, most: 1_000_000 };
// Checkpoints are spaced by the time that a replay between them takes, so idling needs few.
const CHECKPOINT_MS = 15;
// A paced run that has caught up rests for a share of the time since the user last did anything:
// briefly while an answer is due, and later for long, since each waking costs more than the work.
const REST_MS = { least: 2, most: 80 };
const REST_SHARE = 0.25;
// A paced run may be this far ahead of the wall clock, so that a short step does not wait.
const LEAD_SECONDS = 0.01;

/** Carries out one plan at a time, in slices, paced to real time or at full speed. */
export class Runner {
  readonly stopped = new Signal<Stop>();
  readonly sliceEnded = new Signal();
  /** The emulator or a plan threw. The run cannot go on. */
  readonly crashed = new Signal<unknown>();
  readonly supervisors = new Set<Supervisor>();

  private readonly pacer: Pacer;
  private plan: Plan | undefined;
  private leg: Leg | undefined;
  /** The position of the stop that the plan leaves forwards. */
  private stopCycle: number | undefined;
  private cancelSlice: (() => void) | undefined;
  private legCycles = LEG_CYCLES.least;
  private msSinceCheckpoint = 0;
  private stirredAt = 0;
  private presentSeconds = 0;

  constructor(
    private readonly target: Target,
    private readonly triggers: Triggers,
    private paced: boolean,
  ) {
    this.pacer = new Pacer(target.machine.clock);
  }

  get running(): boolean {
    return this.plan !== undefined;
  }

  /** The furthest time reached. The clock cannot tell it from the past, if its rate changed since. */
  get frontierSeconds(): number {
    const { replaying, clock } = this.target.machine;
    return replaying ? this.presentSeconds : clock.seconds;
  }

  setPaced(paced: boolean): void {
    this.paced = paced;
    this.pacer.resync();
  }

  /** Takes the place of any plan in progress. Nothing runs before the caller returns. */
  start(plan: Plan, leavesStop: boolean): void {
    this.abandon();
    this.stopCycle = leavesStop ? this.target.machine.core.cycle : undefined;
    this.plan = plan;
    this.pacer.resync();
    this.wake();
  }

  /** Ends the plan in progress, if any, and tells nobody. */
  abandon(): void {
    const { plan } = this;
    this.presentSeconds = this.frontierSeconds;
    this.cancelSlice?.();
    this.plan = undefined;
    this.leg = undefined;
    plan?.return({ reason: 'pause' });
  }

  /** Call it after input, so that a paced run answers at once. */
  wake(): void {
    this.stirredAt = performance.now();
    if (this.running) {
      this.schedule(0);
    }
  }

  private schedule(delayMs: number): void {
    this.cancelSlice?.();
    if (delayMs > 0) {
      const timer = setTimeout(() => this.slice(), delayMs);
      this.cancelSlice = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(() => this.slice());
      this.cancelSlice = () => clearImmediate(immediate);
    }
  }

  private slice(): void {
    try {
      const outcome = this.plan && this.runLegs(this.plan);
      if (typeof outcome === 'number') {
        this.schedule(outcome);
        this.sliceEnded.emit();
      } else if (outcome) {
        this.abandon();
        this.stopped.emit(outcome);
      }
    } catch (error) {
      this.plan = undefined;
      this.crashed.emit(error);
    }
  }

  /** Returns the stop that was reached, or how many milliseconds to wait before the next slice. */
  private runLegs(plan: Plan): Stop | number {
    const { machine } = this.target;
    const sliceEnd = performance.now() + SLICE_MS;
    const wallLimit = this.paced ? this.pacer.target() + LEAD_SECONDS : Infinity;
    let stop = this.leg ? undefined : this.consult(plan, 'deadline');
    while (!stop && this.leg) {
      const holdMs = this.strictest('holdMs', Math.max, 0);
      if (holdMs > 0 || performance.now() > sliceEnd) {
        return holdMs;
      }
      if (machine.replaying) {
        // The past is known, and nothing in it reaches the outside, so it need not take its time.
        stop = this.runLeg(plan, this.leg, Infinity);
        this.pacer.resync();
      } else if (machine.clock.seconds < wallLimit) {
        stop = this.runLeg(plan, this.leg, wallLimit);
      } else {
        const restMs = (performance.now() - this.stirredAt) * REST_SHARE;
        return Math.min(Math.max(restMs, REST_MS.least), REST_MS.most);
      }
    }
    return stop ?? 0;
  }

  private runLeg(plan: Plan, leg: Leg, wallLimit: number): Stop | undefined {
    const { machine } = this.target;
    const { replaying } = machine;
    const end = replaying ? Math.min(leg.until, machine.frontier) : leg.until;
    const chunkEnd = machine.core.cycle + this.legCycles;
    const seconds = replaying ? Infinity : this.strictest('deadlineSeconds', Math.min, wallLimit);
    const began = performance.now();
    const isStopDue = this.triggers.beginLeg();
    const reason = isStopDue ? 'requested' : machine.run(Math.min(end, chunkEnd), seconds);
    if (reason === 'breakpoint' && machine.core.cycle === this.stopCycle) {
      // Only now is it known that the instruction there runs next, and not an interrupt.
      this.triggers.pass();
      return undefined;
    }
    const tookMs = performance.now() - began;
    this.adaptLegs(tookMs, machine.core.cycle >= chunkEnd);
    this.keepHistory(tookMs);
    this.presentSeconds = this.frontierSeconds;
    const stop = leg.shielded ? undefined : this.triggers.poll(reason);
    return (replaying ? undefined : this.supervise()) ?? stop ?? this.consult(plan, reason);
  }

  /** Tells the plan how its last leg ended, and takes its next one or its stop. */
  private consult(plan: Plan, reason: StopReason): Stop | undefined {
    const next = plan.next(reason);
    this.leg = next.done ? undefined : next.value;
    return next.done ? next.value : undefined;
  }

  private supervise(): Stop | undefined {
    let stop: Stop | undefined;
    for (const supervisor of this.supervisors) {
      stop = supervisor.check?.() ?? stop;
    }
    return stop;
  }

  private strictest(
    limit: 'holdMs' | 'deadlineSeconds',
    pick: (left: number, right: number) => number,
    loosest: number,
  ): number {
    let strictest = loosest;
    for (const supervisor of this.supervisors) {
      strictest = pick(strictest, supervisor[limit] ?? loosest);
    }
    return strictest;
  }

  private keepHistory(tookMs: number): void {
    this.msSinceCheckpoint += tookMs;
    if (this.msSinceCheckpoint >= CHECKPOINT_MS) {
      this.msSinceCheckpoint = 0;
      this.target.history.checkpoint();
    }
  }

  private adaptLegs(tookMs: number, wasWhole: boolean): void {
    if (tookMs > LEG_MS) {
      this.legCycles = Math.max(Math.floor(this.legCycles / 2), LEG_CYCLES.least);
    } else if (wasWhole && tookMs < LEG_MS / 2) {
      this.legCycles = Math.min(this.legCycles * 2, LEG_CYCLES.most);
    }
  }
}
