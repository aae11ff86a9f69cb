/** What the kernel knows of a thread's stack, and call frame information does not. */

import type { Frame } from '../debuginfo';
import { type Kernel, PENDSV, SWITCH_BYTES } from '../rtthread';

const SCRATCH_REGISTERS = [0, 1, 2, 3];
const STACK_ALIGNMENT = 8;
const EXIT_FUNCTION = /^_?(rt_)?thread_exit$/;

/** Where the running thread is saved, if PendSV has already loaded the registers of the next. */
export function savedContextOfRunning(kernel: Kernel): number | undefined {
  const { guest, objects, scheduler, threads } = kernel;
  const { core } = guest.machine;
  const { running } = scheduler;
  if (running === 0 || !core.exceptionStatus(PENDSV).active) {
    return undefined;
  }
  // The new stack pointer is in a scratch register for one instruction before it is in PSP.
  const pointers = [core.special('psp'), ...SCRATCH_REGISTERS.map((it) => core.register(it))];
  const isLoaded = (thread: number): boolean =>
    thread !== running && pointers.includes(threads.savedSp(thread) + SWITCH_BYTES);
  return objects.list('Thread').some(isLoaded) ? threads.savedSp(running) : undefined;
}

/** An entry function returns into the exit function, which takes what is left in LR for a caller. */
export function upToThreadExit(frames: Frame[], { threads }: Kernel, thread: number): Frame[] {
  const exit = frames.findIndex(({ kind, name, cfa = 0 }) => {
    if (kind !== 'function' || !EXIT_FUNCTION.test(name)) {
      return false;
    }
    const top = threads.stackBase(thread) + threads.stackSize(thread);
    return cfa >= top - (top % STACK_ALIGNMENT);
  });
  return exit < 0 ? frames : frames.slice(0, exit + 1);
}
