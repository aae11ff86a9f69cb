import { SP } from '../../debuginfo';
import type { Trail } from '../../rtthread';
import type { RegisterAccess } from '../../stm32';
import { formatSeconds } from '../../support/format';
import type { Unsubscribe } from '../../support/signal';
import { type CheckContext, remember, secondsSince } from '../check';
import type { Details } from '../findings';
import { fingerprint, type Input, type Loop, Rehearsal } from '../rehearsal';
import { describeWait, findWaits, HARDWARE_SECONDS, type Wait } from '../waits';
import { sentenceCase, who } from '../wording';

/** A loop that a thread or handler was seen in. It is frozen plain data. */
interface Spin {
  readonly since: number;
  readonly states: ReadonlySet<number>;
  readonly waits: readonly Wait[];
  /** The variables of which a change would end it. */
  readonly variables: readonly string[];
  /** Its peripherals' counters: while they move, it is waiting for their time to come. */
  readonly counters: string;
}

/** What is known of one thread or handler. */
interface Watched {
  /** The fingerprints of its latest samples. */
  recent: number[];
  spin?: Spin;
  /** The spin has been reported, or has been seen to end now and then. */
  settled: boolean;
  /** Rehearsals that find nothing are spaced ever further apart. */
  pause: number;
  notBefore: number;
}

// Not a multiple of any usual tick, which would always land on the same instruction.
const SAMPLE_SECONDS = 0.0173;
const RECENT_SAMPLES = 64;
const LONGEST_PAUSE = 4;
const MOST_WATCHED = 64;
const IDLE_THREAD = /^tidle/;
const COUNTER_REGISTER = /^(CNT|CNDTR\d|DIVL)$/;
/** Flags and indexes are below this; pointers are not. */
const SMALL_VALUE = 0x10000;
const STACK_REACH = 0x400;

/**
 * Code spins on a register that never changes, or where nothing can interrupt it.
 *
 * Waiting loops are skipped, so they are found by sampling: the same registers twice suggest a loop,
 * a rehearsal finds out what it waits for, and further samples show that it never got out.
 */
export function checkStuckPolling(context: CheckContext): void {
  new Spins(context).attach();
}

class Spins {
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
      this.listenWhileWaiting();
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
    watched.spin = undefined;
    if (watched.recent.includes(state) && machine.clock.seconds >= watched.notBefore) {
      this.rehearse(watched);
    } else if (watched.recent.push(state) > RECENT_SAMPLES) {
      watched.recent.shift();
    }
  }

  private watched(id: number): Watched {
    const { watched } = this.state;
    if (!watched.has(id) && watched.size >= MOST_WATCHED) {
      watched.clear();
    }
    const entry = watched.get(id) ?? { recent: [], settled: false, pause: 0, notBefore: 0 };
    watched.set(id, entry);
    return entry;
  }

  private rehearse(watched: Watched): void {
    const { machine } = this.context;
    const rehearsal = new Rehearsal(machine);
    const loop = rehearsal.findLoop();
    watched.recent = [];
    watched.pause = Math.min(Math.max(2 * watched.pause, SAMPLE_SECONDS), LONGEST_PAUSE);
    watched.notBefore = machine.clock.seconds + watched.pause;
    if (!loop) {
      return;
    }
    const waits = findWaits(rehearsal, loop);
    const variables = this.findVariables(rehearsal, loop, waits.length > 0);
    const counters = this.readCounters(waits);
    const since = machine.core.cycle;
    watched.spin = Object.freeze({ since, states: loop.states, waits, variables, counters });
    watched.settled = waits.length === 0 && (loop.usesCoreTimer || loop.registers.length > 0);
  }

  /** A main loop that also looks at the user's flags is not waiting for the register alone. */
  private findVariables(rehearsal: Rehearsal, loop: Loop, usersOnly: boolean): string[] {
    const { machine, kernel, debugInfo } = this.context;
    const sp = machine.core.register(SP);
    const isVariable = ({ address, pc, value }: Input): boolean =>
      Math.abs(address - sp) > STACK_REACH ||
      debugInfo.symbols.at(address) !== debugInfo.symbols.at(sp)
        ? !usersOnly || (value < SMALL_VALUE && kernel.sites.roles.isUser(kernel.locate(pc)))
        : false;
    return loop.memory
      .filter(isVariable)
      .filter((input) => !usersOnly || rehearsal.wouldEnd(loop, input, 1))
      .map(({ address }) => debugInfo.symbols.at(address)?.name ?? 'a value on the heap');
  }

  private readCounters(waits: readonly Wait[]): string {
    const { chip } = this.context;
    return waits
      .flatMap(
        ({ address }) =>
          chip.viewPeripheral(chip.registerAt(address)?.peripheral ?? '')?.registers ?? [],
      )
      .filter(({ name }) => COUNTER_REGISTER.test(name))
      .map(({ value }) => value)
      .join();
  }

  /** Between two samples, the awaited bit may have come and gone. Only the reads tell. */
  private listenWhileWaiting(): void {
    const isWaiting = [...this.state.watched.values()].some(
      ({ spin, settled }) => spin && spin.waits.length > 0 && !settled,
    );
    if (isWaiting) {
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
      watched.settled = true;
    }
  }

  private judge(watched: Watched, spin: Spin): void {
    const { machine, kernel, report } = this.context;
    const seconds = secondsSince(machine, spin.since);
    if (watched.settled || seconds < HARDWARE_SECONDS) {
      return;
    }
    const describe = spin.waits.length > 0 ? this.judgePoll(spin, seconds) : this.judgeHang(spin);
    if (describe) {
      watched.settled = true;
      report.about(`${kernel.scheduler.contextId} ${spin.waits.at(0)?.address}`, describe);
    }
  }

  /** For how long neither a handler nor another thread has been able to end a loop. */
  private secondsAlone(): number {
    const { machine, kernel, handlers } = this.context;
    const { exception, maskedSince } = machine.core;
    if (exception !== 0) {
      return handlers.secondsIn(exception);
    }
    // A program with no kernel may well end by parking the core.
    return maskedSince && kernel.objects.present ? secondsSince(machine, maskedSince.cycle) : 0;
  }

  private judgePoll(spin: Spin, seconds: number): ((trail: Trail) => Details) | undefined {
    const { kernel, machine } = this.context;
    const waits = spin.waits.map((wait) => describeWait(this.context, wait));
    const inHandler = machine.core.exception !== 0;
    const isOverdue = inHandler || waits.every(({ patience }) => seconds >= patience);
    if (
      !isOverdue ||
      spin.variables.length > 0 ||
      this.readCounters(spin.waits) !== spin.counters
    ) {
      return undefined;
    }
    const reasons = waits.map(({ reason }) => reason).filter(Boolean);
    return (trail) => ({
      message: [
        `${sentenceCase(who(kernel.scheduler.context()))} has been spinning in ` +
          `${this.functionIn(trail)} for over ${formatSeconds(seconds)}, waiting for ` +
          `${waits.map(({ awaited }) => awaited).join(' or ')}.`,
        ...reasons,
      ].join(' '),
      fix: 'Make sure that the hardware is clocked, enabled and started first, and give the loop a timeout.',
    });
  }

  private judgeHang({ variables }: Spin): ((trail: Trail) => Details) | undefined {
    const { machine, kernel, chip } = this.context;
    const { exception } = machine.core;
    if (this.secondsAlone() < HARDWARE_SECONDS) {
      return undefined;
    }
    return (trail) => {
      const name = this.functionIn(trail);
      const isUnhandled = exception !== 0 && /default/i.test(name);
      if (isUnhandled) {
        const vector = chip.exceptionName(exception);
        return {
          message: `The ${vector} interrupt is enabled but has no handler, so the core spins in ${name}.`,
          fix: `Define ${vector}_IRQHandler, spelt just so, or do not enable the interrupt.`,
        };
      }
      const awaited =
        variables.length > 0 ? `, waiting on ${[...new Set(variables)].join(' and ')}` : '';
      return {
        message:
          `${sentenceCase(who(kernel.scheduler.context()))} spins for ever in ${name}${awaited}` +
          `${exception === 0 ? ', with interrupts off' : ''}. No thread can run.`,
        fix: 'Follow the stack to what led here. Never wait for a tick or a flag while interrupts cannot come.',
      };
    };
  }

  private functionIn(trail: Trail): string {
    return (this.context.kernel.sites.userFrame(trail) ?? trail.own.at(0))?.name ?? 'a loop';
  }
}
