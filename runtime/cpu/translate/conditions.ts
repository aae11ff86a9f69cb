import { ALWAYS } from '../decode/instruction';
import type { Emitter, Expr } from './emitter';
import { unsigned } from './operands';

// Both tables hold EQ, CS, MI, VS, HI, GE and GT. The odd condition after each is its opposite.

const FROM_FLAGS: ((e: Emitter) => Expr)[] = [
  (e) => `${e.flag('z')} === 0`,
  (e) => `${e.flag('c')} !== 0`,
  (e) => `${e.flag('n')} < 0`,
  (e) => `${e.flag('v')} < 0`,
  (e) => `${e.flag('c')} !== 0 && ${e.flag('z')} !== 0`,
  (e) => `(${e.flag('n')} ^ ${e.flag('v')}) >= 0`,
  (e) => `(${e.flag('n')} ^ ${e.flag('v')}) >= 0 && ${e.flag('z')} !== 0`,
];

const FROM_COMPARISON: (((left: Expr, right: Expr) => Expr) | undefined)[] = [
  (left, right) => `${left} === ${right}`,
  (left, right) => `${unsigned(left)} >= ${unsigned(right)}`,
  undefined,
  undefined,
  (left, right) => `${unsigned(left)} > ${unsigned(right)}`,
  (left, right) => `${left} >= ${right}`,
  (left, right) => `${left} > ${right}`,
];

/** Emits `body` so that it runs if a condition code passes. */
export function conditionally(e: Emitter, condition: number, body: () => void): void {
  if (condition >= ALWAYS) {
    body();
    return;
  }
  const pair = condition >> 1;
  const direct = e.comparison && FROM_COMPARISON[pair]?.(...e.comparison);
  const test = direct ?? FROM_FLAGS[pair](e);
  e.when(condition & 1 ? `!(${test})` : test, body);
}
