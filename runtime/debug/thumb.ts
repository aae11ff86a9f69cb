/** The few facts of the architecture that the debugger itself relies on. */

export const PENDSV = 14;

const FIRST_EXC_RETURN = 0xfffffff0;
const EXC_RETURN_TO_THREAD = 0x8;

export function isExceptionReturn(address: number): boolean {
  return address >= FIRST_EXC_RETURN;
}

export function returnsToThread(excReturn: number): boolean {
  return (excReturn & EXC_RETURN_TO_THREAD) !== 0;
}

export function withoutThumbBit(address: number): number {
  return (address & ~1) >>> 0;
}
