import type { DebugInfo } from '../../debuginfo';
import { PENDSV } from '../../rtthread';
import { hex, plural } from '../../support/format';
import { type CheckContext, remember } from '../check';

interface Bounds {
  base: number;
  size: number;
}

/** PendSV stores r4-r11 below the stack pointer without moving it. */
const SWITCH_BYTES = 32;

/** The symbols at the two ends of the main stack, by toolchain and linker script. */
const MAIN_STACK_SYMBOLS = [
  ['_sstack', '_estack'],
  ['__StackLimit', '__StackTop'],
  ['Stack_Mem', '__initial_sp'],
  ['STACK', '__initial_sp'],
];

function findMainStack({ symbols }: DebugInfo): Bounds | undefined {
  for (const names of MAIN_STACK_SYMBOLS) {
    const [base, top] = names.map((name) => symbols.find(name)?.address);
    if (base !== undefined && top !== undefined && top > base) {
      return { base, size: top - base };
    }
  }
  return undefined;
}

/** A stack pointer goes below its stack: a thread's, or the main one that handlers use. */
export function checkStackOverflow({ machine, debugInfo, kernel, report }: CheckContext): void {
  const { core, bus } = machine;
  const { scheduler, threads, sites } = kernel;
  const mainStack = findMainStack(debugInfo);
  const state = remember(machine, 'stack-overflow', () => ({ deepest: new Map<number, number>() }));

  function guardThread(): void {
    // PendSV loads the next thread's stack pointer before the switch is seen.
    const isGuarded = scheduler.running !== 0 && !core.exceptionStatus(PENDSV).active;
    core.setStackLimit('psp', isGuarded ? threads.stackBase(scheduler.running) : 0);
  }

  function overflowed({ base, size }: Bounds, sp: number, thread?: number): void {
    // Code that moves to a stack in another memory has not run off this one.
    if ((bus.regionAt(sp) ?? bus.regionAt(base)) !== bus.regionAt(base)) {
      return;
    }
    const depth = Math.max(base - sp, state.deepest.get(base) ?? 0);
    const owner = thread ? `Thread "${threads.nameOf(thread)}" overflowed its` : 'The main';
    const verb = thread ? '' : ', which handlers share, overflowed';
    const message =
      `${owner} stack of ${plural(size, 'byte')}${verb}: the stack pointer went ` +
      `${plural(depth, 'byte')} below its end at ${hex(base)}.`;
    state.deepest.set(base, depth);
    report.about(String(base), (trail) => ({
      message,
      fix: thread
        ? 'Give the thread a larger stack, make large local arrays static, or bound the recursion.'
        : 'Enlarge the main stack (in the linker script or start-up file), or keep less in handlers.',
      blame: trail.frames.find((frame) => sites.roles.isUser(frame)),
    }));
    report.amend(String(base), message);
  }

  function threadOverflowed(sp: number): void {
    const thread = scheduler.running;
    overflowed({ base: threads.stackBase(thread), size: threads.stackSize(thread) }, sp, thread);
  }

  machine.stackLimitPassed.on(({ stack, sp }) => {
    if (stack === 'psp') {
      threadOverflowed(sp);
    } else if (mainStack) {
      overflowed(mainStack, sp);
    }
  });
  machine.exceptionEntered.on((exception) => {
    if (exception === PENDSV && scheduler.running !== 0) {
      const lowest = core.special('psp') - SWITCH_BYTES;
      core.setStackLimit('psp', 0);
      if (lowest < threads.stackBase(scheduler.running)) {
        threadOverflowed(lowest);
      }
    }
  });
  machine.exceptionReturned.on((exception) => {
    if (exception === PENDSV) {
      guardThread();
    }
  });
  machine.state.restored.on(guardThread);
  machine.didReset.on(() => {
    guardThread();
    core.setStackLimit('msp', mainStack?.base ?? 0);
  });
}
