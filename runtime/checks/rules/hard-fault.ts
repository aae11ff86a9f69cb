import type { Fault } from '../../cpu/core';
import { explainFault } from '../../cpu/faults';
import { LR, PC } from '../../debuginfo';
import { registersOf, type Trail, withoutThumbBit } from '../../rtthread';
import { hex } from '../../support/format';
import type { CrashContext } from '../check';
import { HARD_FAULT } from '../crashes';
import type { Details } from '../findings';
import { who } from '../wording';

const USAGE_FAULT = 6;

const POINTER_FIX = 'Check the pointer: it may be null, never set, out of bounds or overwritten.';
const JUMP_FIX =
  'Check function pointers and callbacks before calling them, and look for a local array that ' +
  'was overrun.';
const STACK_FIX = 'Look for a stack overflow, and check that VTOR points at the vector table.';
const FIXES: Record<string, string> = {
  PRECISERR: POINTER_FIX,
  STKERR: STACK_FIX,
  UNSTKERR: STACK_FIX,
  INVPC: STACK_FIX,
  VECTTBL: STACK_FIX,
  UNALIGNED: 'Copy unaligned data with rt_memcpy instead of casting its pointer.',
  DIVBYZERO: 'Check the divisor first.',
  NOCP: 'Build with -mcpu=cortex-m3 -mfloat-abi=soft.',
  FORCED: 'Use SVC only from a thread, with interrupts on.',
};

/** The core takes a fault. It counts as a crash until its handler returns. */
export function checkHardFault(context: CrashContext): void {
  const { machine, report, crashes } = context;
  machine.faulted.on((fault) => {
    // A fault in the fault handler only follows from the first.
    const finding = crashes.holds(HARD_FAULT)
      ? crashes.first
      : report.about(`${fault.cause} ${fault.pc}`, (trail) => describe(context, fault, trail));
    crashes.begin(finding, HARD_FAULT);
  });
  machine.exceptionReturned.on((exception) => {
    if (exception >= HARD_FAULT && exception <= USAGE_FAULT) {
      crashes.end(HARD_FAULT);
    }
  });
}

function describe(context: CrashContext, fault: Fault, running: Trail): Details {
  const { kernel } = context;
  const jumped = !isCode(context, fault.pc);
  const trail = jumped ? trailOfCaller(context) : running;
  const name = trail.own.at(0)?.name ?? hex(fault.pc);
  const where = `${jumped ? 'after a call from' : 'in'} ${name}, in ${who(kernel.scheduler.context())}`;
  const sentences = [`${fault.kind} (${fault.cause}) ${where}.`, explainFault(fault)];
  return {
    message: [...sentences, ...describeVectorTable(context)].join(' '),
    fix: FIXES[fault.cause] ?? JUMP_FIX,
    trail,
  };
}

function isCode({ machine, debugInfo }: CrashContext, address: number): boolean {
  const { symbols } = debugInfo;
  const isKnown = symbols.all.length === 0 || debugInfo.lines.at(address) !== undefined;
  const isMapped = address !== 0 && machine.bus.regionAt(address) !== undefined;
  return isMapped && (isKnown || symbols.at(address)?.kind === 'function');
}

/** After a jump into the void, the link register still tells where it came from. */
function trailOfCaller({ machine: { core }, kernel: { sites } }: CrashContext): Trail {
  const registers = registersOf(core);
  registers[PC] = withoutThumbBit(registers[LR]) - 2;
  return sites.trail(sites.frames({ registers }));
}

/** A vector table starts with a stack pointer. Where it does not, that is the likely cause. */
function describeVectorTable({ machine, kernel: { guest } }: CrashContext): string[] {
  const table = machine.core.vectorTable;
  const stackTop = guest.word(table);
  if (guest.isRam(stackTop - 4)) {
    return [];
  }
  return [
    `VTOR is ${hex(table)}, which holds no vector table: its first word, ${hex(stackTop)}, ` +
      'is not a stack pointer. The image may be linked for another address.',
  ];
}
