/** The eight words that the core stacks when it takes an exception. */

import { LR, PC, SP, type TargetMemory, withoutThumbBit } from '../target';
import type { FrameRegisters } from './frame';

const EXC_RETURN = { handler: 0xfffffff1, threadOnMain: 0xfffffff9, threadOnProcess: 0xfffffffd };
const STACKED = [0, 1, 2, 3, 12, LR, PC];
const XPSR_OFFSET = 28;
const FRAME_SIZE = 32;

const XPSR_EXCEPTION = 0x1ff;
const XPSR_ALIGNED = 1 << 9;
const XPSR_THUMB = 1 << 24;
const XPSR_RESERVED = 0x00ff0000;

/** A context switch pushes r4-r11 under the frame; RT-Thread's fault handler adds EXC_RETURN. */
const SWITCH_WORDS = 8;
const FAULT_HANDLER_WORDS = 9;
const FIRST_SWITCHED = 4;

export interface Interrupted extends FrameRegisters {
  xpsr: number;
}

export function isExceptionReturn(address: number): boolean {
  return Object.values(EXC_RETURN).includes(address);
}

export function usesProcessStack(excReturn: number): boolean {
  return excReturn === EXC_RETURN.threadOnProcess;
}

export function exceptionNumber(xpsr: number): number {
  return xpsr & XPSR_EXCEPTION;
}

function looksStacked(memory: TargetMemory, address: number, excReturn: number): boolean {
  const xpsr = memory.peek(address + XPSR_OFFSET, 4) ?? 0;
  const wasInHandler = exceptionNumber(xpsr) !== 0;
  return (
    (xpsr & (XPSR_THUMB | XPSR_RESERVED)) === XPSR_THUMB &&
    wasInHandler === (excReturn === EXC_RETURN.handler)
  );
}

/** Where the frame is: at `stack`, unless a handler has since pushed more onto that stack. */
export function findExceptionFrame(memory: TargetMemory, stack: number, excReturn: number): number {
  if (looksStacked(memory, stack, excReturn)) {
    return stack;
  }
  if (memory.peek(stack, 4) === excReturn) {
    return stack + 4 * FAULT_HANDLER_WORDS;
  }
  // A jump to an even address faults with the Thumb bit clear, so a true frame may not look right.
  const pastSwitch = stack + 4 * SWITCH_WORDS;
  return looksStacked(memory, pastSwitch, excReturn) ? pastSwitch : stack;
}

/** Where the frame of a thread that was switched out is, and r4-r11 as the switch saved them. */
export function readSavedContext(
  memory: TargetMemory,
  stack: number,
  handler: FrameRegisters,
): { address: number; beneath: FrameRegisters } {
  const registers = [...handler.registers];
  const savedAt = [...handler.savedAt];
  for (let word = 0; word < SWITCH_WORDS; word++) {
    savedAt[FIRST_SWITCHED + word] = stack + 4 * word;
    registers[FIRST_SWITCHED + word] = memory.peek(stack + 4 * word, 4);
  }
  return { address: stack + 4 * SWITCH_WORDS, beneath: { registers, savedAt } };
}

/** The registers of the interrupted code. `handler` has r4-r11 as the handler found them. */
export function unstack(
  memory: TargetMemory,
  address: number,
  handler: FrameRegisters,
): Interrupted | undefined {
  const xpsr = memory.peek(address + XPSR_OFFSET, 4);
  if (xpsr === undefined) {
    return undefined;
  }
  const registers = [...handler.registers];
  const savedAt = [...handler.savedAt];
  STACKED.forEach((register, index) => {
    savedAt[register] = address + 4 * index;
    registers[register] = memory.peek(address + 4 * index, 4);
  });
  registers[PC] = withoutThumbBit(registers[PC] ?? 0);
  registers[SP] = address + FRAME_SIZE + (xpsr & XPSR_ALIGNED ? 4 : 0);
  return { registers, savedAt, xpsr };
}
