import { hex } from '../support/format';
import type { Fault, FaultKind } from './core';

interface Cause {
  kind: FaultKind;
  /** In CFSR, or in HFSR for a HardFault. */
  bit: number;
  explain(fault: Fault): string;
}

function access({ address = 0, write }: Fault): string {
  return `${write ? 'write to' : 'read from'} ${hex(address)}`;
}

// A field of a structure behind a null pointer lies about this far from 0 at most.
const NEAR_NULL = 0x1000;

function explainDataError(fault: Fault): string {
  const address = fault.address ?? 0;
  if (address < NEAR_NULL) {
    return `A ${access(fault)} failed: this is probably a null pointer.`;
  }
  return `A ${access(fault)} failed: nothing at that address accepts it.`;
}

export const CAUSES = {
  IACCVIOL: {
    kind: 'MemManage',
    bit: 0,
    explain: ({ pc }) =>
      `The program jumped to ${hex(pc)}, where code may never run: a bad function pointer or a damaged return address.`,
  },
  IBUSERR: {
    kind: 'BusFault',
    bit: 8,
    explain: ({ pc }) =>
      `The program jumped to ${hex(pc)}, where there is no memory: a bad function pointer or a damaged return address.`,
  },
  PRECISERR: { kind: 'BusFault', bit: 9, explain: explainDataError },
  UNSTKERR: {
    kind: 'BusFault',
    bit: 11,
    explain: (fault) =>
      `Returning from an exception, a ${access(fault)} failed: the stack pointer is outside RAM.`,
  },
  STKERR: {
    kind: 'BusFault',
    bit: 12,
    explain: (fault) =>
      `Saving registers for an exception, a ${access(fault)} failed: the stack has overflowed, or its pointer is damaged.`,
  },
  UNDEFINSTR: {
    kind: 'UsageFault',
    bit: 16,
    explain: ({ pc }) =>
      `There is no Cortex-M3 instruction at ${hex(pc)}: the program ran into data or erased flash, or was built for another core.`,
  },
  INVSTATE: {
    kind: 'UsageFault',
    bit: 17,
    explain: ({ pc }) =>
      pc === 0
        ? 'The program jumped to address 0: a null function pointer, or an empty interrupt vector.'
        : `The program jumped to ${hex(pc)} without the Thumb bit: a bad function pointer or a damaged return address.`,
  },
  INVPC: {
    kind: 'UsageFault',
    bit: 18,
    explain: () => 'An exception returned with a damaged EXC_RETURN value or stack frame.',
  },
  NOCP: {
    kind: 'UsageFault',
    bit: 19,
    explain: ({ pc }) =>
      `The instruction at ${hex(pc)} needs a coprocessor, such as an FPU, and the Cortex-M3 has none.`,
  },
  UNALIGNED: {
    kind: 'UsageFault',
    bit: 24,
    explain: ({ address = 0 }) =>
      `The address ${hex(address)} is not aligned as this instruction needs.`,
  },
  DIVBYZERO: { kind: 'UsageFault', bit: 25, explain: () => 'An integer was divided by zero.' },
  VECTTBL: {
    kind: 'HardFault',
    bit: 1,
    explain: ({ address = 0 }) =>
      `The interrupt vector at ${hex(address)} could not be read: VTOR points outside memory.`,
  },
  FORCED: {
    kind: 'HardFault',
    bit: 30,
    explain: () => 'SVC ran while interrupts were masked, or in a handler as urgent as its own.',
  },
} satisfies Record<string, Cause>;

export type FaultCause = keyof typeof CAUSES;

/** Thrown to abandon an instruction that faults. It is no Error, to spare capturing a stack. */
export class Trap {
  constructor(
    readonly cause: FaultCause,
    readonly address?: number,
    readonly write?: boolean,
  ) {}
}

/** Gives back a caught value that is a `Trap`, and throws any other on. */
export function asTrap(thrown: unknown): Trap {
  if (thrown instanceof Trap) {
    return thrown;
  }
  throw thrown;
}

/** Tells what went wrong in a sentence, with its usual reason. */
export function explainFault(fault: Fault): string {
  const causes: Record<string, Cause | undefined> = CAUSES;
  return causes[fault.cause]?.explain(fault) ?? `A ${fault.kind} (${fault.cause}) occurred.`;
}
