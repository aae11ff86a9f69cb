import type { Operand, Shift, ShiftedRegister } from '../decode/instruction';
import { PC, SP } from '../state';
import type { Emitter, Expr, Place } from './emitter';

const SIGN_BIT = 1 << 31;

/** A value, and what the shifter leaves for the carry flag, if anything. */
interface Shifted {
  value: Expr;
  carry?: () => Expr;
}

/** What reading the PC gives. */
export function pcValue(place: Place): number {
  return (place.address + 4) | 0;
}

export function read(e: Emitter, place: Place, index: number): Expr {
  return index === PC ? e.number(pcValue(place)) : e.register(index);
}

/** Writes r0-r14. Compilers send few kinds of result to SP, so the others need not be quick. */
export function write(e: Emitter, index: number, value: Expr): void {
  if (index === SP) {
    e.leave();
  }
  e.setRegister(index, index === SP ? `${value} & -4` : value);
}

/** Maps a value so that a signed comparison orders it as unsigned. */
export function unsigned(value: Expr): Expr {
  return `(${value} ^ ${SIGN_BIT})`;
}

export function signExtended(value: Expr, bits: number): Expr {
  return `(${value} << ${32 - bits} >> ${32 - bits})`;
}

export function rotatedRight(value: Expr, amount: Expr): Expr {
  return `(${value} >>> ${amount} | ${value} << 32 - ${amount})`;
}

function shiftByConstant(e: Emitter, value: Expr, { shift, amount }: ShiftedRegister): Shifted {
  if (amount === 0) {
    return { value };
  }
  const lastBitOut = shift === 'lsl' ? 32 - amount : amount - 1;
  const carry = (): Expr => `${value} >> ${e.number(lastBitOut)} & 1`;
  switch (shift) {
    case 'lsl':
      return { value: `(${value} << ${e.number(amount)})`, carry };
    case 'lsr':
      return { value: amount === 32 ? '0' : `(${value} >>> ${e.number(amount)})`, carry };
    case 'asr':
      return { value: `(${value} >> ${e.number(Math.min(amount, 31))})`, carry };
    case 'ror':
      return { value: rotatedRight(value, e.number(amount)), carry };
    case 'rrx':
      return { value: `(${value} >>> 1 | ${e.flag('c')} << 31)`, carry };
  }
}

/** JavaScript takes shift counts modulo 32, and ARM takes them up to 255. */
function shiftedBy(value: Expr, shift: Shift, amount: Expr): Expr {
  switch (shift) {
    case 'lsl':
      return `(${value} << ${amount} & ${amount} - 32 >> 31)`;
    case 'lsr':
      return `(${value} >>> ${amount} & ${amount} - 32 >> 31)`;
    case 'asr':
      return `(${value} >> (${amount} | 31 - ${amount} >> 31))`;
    case 'ror':
      return rotatedRight(value, amount);
  }
}

function shiftByRegister(e: Emitter, value: Expr, shift: Shift, count: Expr): Shifted {
  const amount = e.temporary(`${count} & 255`);
  const carry = (): Expr => {
    const allButLast = shiftedBy(value, shift, `(${amount} - 1)`);
    const lastBitOut = shift === 'lsl' ? `${allButLast} >>> 31` : `${allButLast} & 1`;
    return `${amount} === 0 ? ${e.flag('c')} : ${lastBitOut}`;
  };
  return { value: shiftedBy(value, shift, amount), carry };
}

export function evaluate(e: Emitter, place: Place, operand: Operand): Shifted {
  switch (operand.kind) {
    case 'immediate':
      return {
        value: e.number(operand.value),
        carry: operand.rotated ? () => e.number(operand.value >>> 31) : undefined,
      };
    case 'register':
      return shiftByConstant(e, read(e, place, operand.rm), operand);
    case 'shiftedByRegister': {
      const { rm, shift, rs } = operand;
      return shiftByRegister(e, read(e, place, rm), shift, read(e, place, rs));
    }
  }
}
