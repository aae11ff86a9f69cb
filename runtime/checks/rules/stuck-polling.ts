import { PC } from '../../debuginfo';
import type { ThreadInfo } from '../../protocol/kernel';
import { FIRST_IRQ } from '../../rtthread';
import { formatSeconds } from '../../support/format';
import { type CheckContext, secondsSince } from '../check';
import type { Details } from '../findings';
import { isIdleThread, Sampler, type Stay } from '../polling/sampler';
import type { Spin } from '../polling/spins';
import { describeWait, HARDWARE_SECONDS } from '../polling/waits';
import { sentenceCase, who } from '../wording';

const STARVING_SECONDS = 1;
/** ST's libraries end up here when a call fails. */
const ERROR_HANDLER = /^_?Error_Handler$/;

const POLL_FIX =
  'Make sure that the hardware is clocked, enabled and started first, and give the loop a timeout.';
const HANG_FIX =
  'Follow the stack to what led here. Never wait for a tick or a flag while interrupts cannot come.';

/** Code spins on a register that never changes, or in a loop that nothing can end. */
export function checkStuckPolling(context: CheckContext): void {
  const { kernel, report } = context;
  new Sampler(context).staying.on((stay) => {
    const { spin, seconds } = stay;
    if (seconds < HARDWARE_SECONDS || spin.isOpaque) {
      return;
    }
    const details = spin.waits.length > 0 ? judgePoll(context, stay) : judgeHang(context, stay);
    if (details) {
      stay.dismiss();
      const subject = `${kernel.scheduler.contextId} ${spin.line?.address}`;
      report.about(subject, () => ({ ...details, blame: spin.line }));
    }
  });
}

function judgePoll(context: CheckContext, { spin, seconds, wasMet }: Stay): Details | undefined {
  const waits = spin.waits.map((wait) => describeWait(context, wait));
  const isOverdue = waits.every(
    ({ patience, fromOutside }) => seconds >= patience && !(fromOutside && wasMet),
  );
  // No wait of this length is right in a handler.
  if (context.machine.core.exception === 0 && (!isOverdue || spin.variables.length > 0)) {
    return undefined;
  }
  const awaited = waits.map((wait) => wait.awaited).join(' or ');
  const spinning =
    `${spinner(context)} has been spinning in ${functionOf(context, spin)} for over ` +
    `${formatSeconds(seconds)}, waiting for ${awaited}.`;
  const reasons = waits.flatMap(({ reason }) => reason ?? []);
  return { message: [spinning, ...reasons].join(' '), fix: POLL_FIX };
}

function judgeHang(context: CheckContext, { spin, seconds }: Stay): Details | undefined {
  const { machine, kernel } = context;
  const { exception, pc } = machine.core;
  if (ERROR_HANDLER.test(kernel.locate(pc).name)) {
    return {
      message: `${spinner(context)} spins for ever in ${kernel.locate(pc).name}, after a failed call.`,
      fix: 'Follow the stack to the call that failed.',
    };
  }
  if (isUnhandled(context)) {
    return describeUnhandled(context);
  }
  const spins = `${spinner(context)} spins for ever in ${functionOf(context, spin)}`;
  if (secondsAlone(context) >= HARDWARE_SECONDS) {
    const awaited = spin.variables.length > 0 ? `, waiting on ${spin.variables.join(' and ')}` : '';
    const masked = exception === 0 ? ', with interrupts off' : '';
    return { message: `${spins}${awaited}${masked}. No thread can run.`, fix: HANG_FIX };
  }
  const starved = spin.isEmpty && seconds >= STARVING_SECONDS ? starvedThreads(context) : [];
  if (starved.length === 0) {
    return undefined;
  }
  return {
    message: `${spins}, which keeps ${starved.map(({ name }) => `"${name}"`).join(' and ')} from running.`,
    fix: 'A thread that has nothing more to do should return, or sleep in its loop.',
  };
}

/** For how long neither a handler nor another thread has had a chance to end the loop. */
function secondsAlone({ machine, kernel, handlers }: CheckContext): number {
  const { exception, maskedSince } = machine.core;
  if (exception !== 0) {
    return handlers.secondsIn(exception);
  }
  // A program with no kernel may well end by parking the core.
  return maskedSince && kernel.objects.present ? secondsSince(machine, maskedSince.cycle) : 0;
}

/** Less urgent threads that were at work, and are ready for more. */
function starvedThreads({ kernel }: CheckContext): ThreadInfo[] {
  const threads = kernel.threads.list();
  const priority = threads.find(({ state }) => state === 'running')?.priority ?? Infinity;
  const hasRun = ({ address, entry }: ThreadInfo): boolean =>
    kernel.threads.savedRegisters(address)?.registers[PC] !== entry?.address;
  return threads
    .filter((thread) => thread.state === 'ready' && thread.priority > priority)
    .filter((thread) => !isIdleThread(thread.name) && hasRun(thread));
}

/** Keil's default handlers are a bare branch to itself, under each vector's own name. */
function isUnhandled({ machine: { core }, kernel }: CheckContext): boolean {
  const handler = kernel.scheduler.handlerAddress(core.exception);
  const isDefault = handler === kernel.guest.symbol('Default_Handler') || handler === core.pc;
  return core.exception >= FIRST_IRQ && isDefault;
}

function describeUnhandled({ machine, chip, ports }: CheckContext): Details {
  const vector = chip.exceptionName(machine.core.exception);
  const port = ports.named(vector);
  return {
    message: `The ${vector} interrupt has no handler, so the core spins in the default one.`,
    fix: `Define ${vector}_IRQHandler, spelt just so, or do not enable the interrupt.`,
    setUp: port && ports.setUp(port),
  };
}

function spinner({ kernel }: CheckContext): string {
  return sentenceCase(who(kernel.scheduler.context()));
}

function functionOf({ machine, kernel }: CheckContext, { line }: Spin): string {
  return (line ?? kernel.locate(machine.core.pc)).name;
}
