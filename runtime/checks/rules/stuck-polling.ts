import { SP } from '../../debuginfo';
import { FIRST_IRQ, type Trail } from '../../rtthread';
import type { RegisterAccess } from '../../stm32';
import { formatSeconds } from '../../support/format';
import type { Unsubscribe } from '../../support/signal';
import { type CheckContext, remember, secondsSince } from '../check';
import type { Details } from '../findings';
import { fingerprint } from '../rehearsal';
import { findSpin, type Spin } from '../spins';
import { describeWait, HARDWARE_SECONDS, readCounters, type Wait } from '../waits';
import { sentenceCase, who } from '../wording';

/** What is known of one thread or handler. */
interface Watched {
  /** Of its latest samples: all the registers, and pc and sp alone. */
  states: number[];
  places: number[];
  /** Rehearsals are spaced ever further apart. */
  pause: number;
  rehearsedAt: number;
  spin?: Spin;
  /** The cycle since which it has been in that spin without a break, and the counters then. */
  since: number;
  counters: string;
  /** What it waits for there has come since the last sample, and at any time. */
  justMet: boolean;
  wasMet: boolean;
  reported: boolean;
}

// Not a multiple of any usual tick, which would always land on the same instruction.
const SAMPLE_SECONDS = 0.0173;
const RECENT_SAMPLES = 16;
/** The longest pause when all the registers recur, and when only the place does. */
const LONGEST_PAUSE = { likely: 0.5, possible: 4 };
const MOST_WATCHED = 64;
const IDLE_THREAD = /^tidle/;

const POLL_FIX =
  'Make sure that the hardware is clocked, enabled and started first, and give the loop a timeout.';
const HANG_FIX =
  'Follow the stack to what led here. Never wait for a tick or a flag while interrupts cannot come.';

/**
 * Code spins on a register that never changes, or where nothing can interrupt it.
 *
 * Waiting loops are skipped, so they are found by sampling: the same registers twice suggest a loop,
 * a rehearsal finds out what it waits for, and further samples show that it never got out.
 */
export function checkStuckPolling(context: CheckContext): void {
  new Sampler(context).attach();
}

class Sampler {
  private readonly state: { watched: Map<number, Watched> };
  private stopListening: Unsubscribe | undefined;

  constructor(private readonly context: CheckContext) {
    this.state = remember(context.machine, 'stuck-polling', () => ({ watched: new Map() }));
  }

  attach(): void {
    const { machine } = this.context;
    const timer = machine.clock.timer(() => {
      timer.afterSeconds(SAMPLE_SECONDS);
      this.sample();
    });
    machine.didReset.on(() => timer.afterSeconds(SAMPLE_SECONDS));
    machine.state.restored.on(() => this.listenWhileWaiting());
  }

  private sample(): void {
    const { machine, kernel, handlers, crashes } = this.context;
    const { core } = machine;
    const { id, name } = kernel.scheduler.context();
    const isPassing = core.exception !== 0 && handlers.secondsIn(id) < SAMPLE_SECONDS;
    if (isPassing || IDLE_THREAD.test(name) || crashes.holds(id) || crashes.paralysed) {
      return;
    }
    const watched = this.watched(id);
    const state = fingerprint(core);
    if (watched.spin?.states.has(state)) {
      this.judge(watched, watched.spin);
      return;
    }
    if (this.isWorthRehearsing(watched, state)) {
      watched.pause = Math.min(2 * watched.pause + SAMPLE_SECONDS, LONGEST_PAUSE.possible);
      Object.assign(watched, { states: [], places: [], rehearsedAt: machine.clock.seconds });
      Object.assign(watched, { spin: findSpin(this.context), wasMet: false });
      this.listenWhileWaiting();
    }
    this.restart(watched);
  }

  private watched(id: number): Watched {
    const all = this.state.watched;
    let watched = all.get(id);
    if (!watched) {
      const unseen = { since: 0, counters: '', justMet: false, wasMet: false, reported: false };
      watched = { states: [], places: [], pause: 0, rehearsedAt: 0, ...unseen };
      if (all.size >= MOST_WATCHED) {
        all.clear();
      }
      all.set(id, watched);
    }
    return watched;
  }

  /** A loop with a long delay in it seldom shows the same registers twice, but keeps its place. */
  private isWorthRehearsing(watched: Watched, state: number): boolean {
    const { core, clock } = this.context.machine;
    const { states, places, pause } = watched;
    const place = core.pc ^ (core.register(SP) << 12);
    const rested = clock.seconds - watched.rehearsedAt;
    const isLikely = states.includes(state) && rested >= Math.min(pause, LONGEST_PAUSE.likely);
    const isPossible = places.length >= RECENT_SAMPLES && places.includes(place) && rested >= pause;
    watched.states = [...states.slice(1 - RECENT_SAMPLES), state];
    watched.places = [...places.slice(1 - RECENT_SAMPLES), place];
    return isLikely || isPossible;
  }

  private restart(watched: Watched): void {
    watched.since = this.context.machine.core.cycle;
    watched.counters = '';
    watched.justMet = false;
    watched.reported = false;
  }

  /** Between two samples, the awaited bit may have come and gone. Only the reads tell. */
  private listenWhileWaiting(): void {
    if ([...this.state.watched.values()].some(({ spin }) => spin?.waits.length)) {
      this.stopListening ??= this.context.chip.events.registerRead.on((read) => this.heard(read));
    } else {
      this.stopListening?.();
      this.stopListening = undefined;
    }
  }

  private heard({ address, value }: RegisterAccess): void {
    const watched = this.state.watched.get(this.context.kernel.scheduler.contextId);
    const isMet = (wait: Wait): boolean =>
      wait.address === address && (value & wait.bits) !== wait.value;
    if (watched?.spin?.waits.some(isMet)) {
      watched.justMet = watched.wasMet = true;
    }
  }

  private judge(watched: Watched, spin: Spin): void {
    const { machine, kernel, report } = this.context;
    if (spin.isOpaque) {
      return;
    }
    // While a timer or a DMA channel counts, the loop is waiting for its time to come.
    const counters = readCounters(this.context, spin.waits);
    if (watched.justMet || (watched.counters !== '' && watched.counters !== counters)) {
      this.restart(watched);
    }
    watched.counters = counters;
    const seconds = secondsSince(machine, watched.since);
    const isPoll = spin.waits.length > 0;
    const isDue = !watched.reported && seconds >= HARDWARE_SECONDS;
    if (isDue && (isPoll ? this.isOverdue(watched, spin) : this.isAlone())) {
      watched.reported = true;
      report.about(`${kernel.scheduler.contextId} ${spin.line?.address}`, (trail) => ({
        ...(isPoll ? this.describePoll(spin, seconds, trail) : this.describeHang(spin, trail)),
        blame: spin.line,
      }));
    }
  }

  private isOverdue({ since, wasMet }: Watched, { waits, variables }: Spin): boolean {
    const { machine } = this.context;
    const seconds = secondsSince(machine, since);
    const hasRunOut = (wait: Wait): boolean => {
      const { patience, fromOutside } = describeWait(this.context, wait);
      return seconds >= patience && !(fromOutside && wasMet);
    };
    // No wait of this length is right in a handler.
    return machine.core.exception !== 0 || (variables.length === 0 && waits.every(hasRunOut));
  }

  /** Whether neither a handler nor another thread has had a chance to end the loop. */
  private isAlone(): boolean {
    const { machine, kernel, handlers } = this.context;
    const { exception, maskedSince } = machine.core;
    if (exception !== 0) {
      return handlers.secondsIn(exception) >= HARDWARE_SECONDS;
    }
    // A program with no kernel may well end by parking the core.
    const isMasked = maskedSince !== undefined && kernel.objects.present;
    return isMasked && secondsSince(machine, maskedSince.cycle) >= HARDWARE_SECONDS;
  }

  private describePoll(spin: Spin, seconds: number, trail: Trail): Details {
    const waits = spin.waits.map((wait) => describeWait(this.context, wait));
    const awaited = waits.map((wait) => wait.awaited).join(' or ');
    const spinning =
      `${this.spinner()} has been spinning in ${functionIn(spin, trail)} for over ` +
      `${formatSeconds(seconds)}, waiting for ${awaited}.`;
    const reasons = waits.map(({ reason }) => reason).filter(Boolean);
    return { message: [spinning, ...reasons].join(' '), fix: POLL_FIX };
  }

  private describeHang(spin: Spin, trail: Trail): Details {
    const { machine, chip, ports } = this.context;
    const { exception } = machine.core;
    if (this.isUnhandled(exception)) {
      const vector = chip.exceptionName(exception);
      const port = ports.named(vector);
      return {
        message: `The ${vector} interrupt has no handler, so the core spins in the default one.`,
        fix: `Define ${vector}_IRQHandler, spelt just so, or do not enable the interrupt.`,
        setUp: port && ports.setUp(port),
      };
    }
    const awaited = spin.variables.length > 0 ? `, waiting on ${spin.variables.join(' and ')}` : '';
    const masked = exception === 0 ? ', with interrupts off' : '';
    return {
      message: `${this.spinner()} spins for ever in ${functionIn(spin, trail)}${awaited}${masked}. No thread can run.`,
      fix: HANG_FIX,
    };
  }

  private isUnhandled(exception: number): boolean {
    const { machine, kernel } = this.context;
    const handler = kernel.scheduler.handlerAddress(exception);
    const isDefault = [kernel.guest.symbol('Default_Handler'), machine.core.pc].includes(handler);
    return exception >= FIRST_IRQ && isDefault;
  }

  private spinner(): string {
    return sentenceCase(who(this.context.kernel.scheduler.context()));
  }
}

function functionIn({ line }: Spin, { own }: Trail): string {
  return (line ?? own.at(0))?.name ?? 'a loop';
}
