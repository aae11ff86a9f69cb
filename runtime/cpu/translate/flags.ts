/**
 * Most flags are set only to be overwritten, so they are kept as the values from which they follow,
 * and worked out when they are read. `Slot` says how.
 */
import type { Emitter, Expr } from './emitter';

export const SIGN_BIT = 1 << 31;

export function isCarrySet(e: Emitter): Expr {
  return `!below(${e.flag('carryLeft')}, ${e.flag('carryRight')})`;
}

/** C, as 0 or 1. */
export function carry(e: Emitter): Expr {
  return `(${isCarrySet(e)} | 0)`;
}

/** A value that is negative if V is set. */
export function overflow(e: Emitter): Expr {
  const [left, right] = [e.flag('overflowLeft'), e.flag('overflowRight')];
  return `((${left} ^ ${right}) & (${left} ^ ${left} - ${right}))`;
}

/** Sets C if a value is negative. */
export function setCarryFromSign(e: Emitter, value: Expr): void {
  e.setFlag('carryLeft', value);
  e.setFlag('carryRight', `${SIGN_BIT}`);
}

/** Sets V if `left - right` overflows. */
export function setOverflow(e: Emitter, left: Expr, right: Expr): void {
  e.setFlag('overflowLeft', left);
  e.setFlag('overflowRight', right);
}

/** Sets all four flags for `left - right`. */
export function setFromSubtraction(e: Emitter, left: Expr, right: Expr, difference: Expr): void {
  e.setFlag('carryLeft', left);
  e.setFlag('carryRight', right);
  setOverflow(e, left, right);
  e.setResultFlags(difference);
  e.flagsAreComparison = true;
}

/** A value that is negative if `left + right`, with or without a carry in, carried out. */
export function carryOut(left: Expr, right: Expr, sum: Expr): Expr {
  return `(${left} & ${right} | (${left} | ${right}) & ~${sum})`;
}
