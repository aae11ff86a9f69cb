import { type Bank, GUARD_LOAD, GUARD_STORE, inEachByte } from '../banks';
import type { AccessSize } from '../core';
import type { Address, Expr } from '../translate/emitter';
import type { Window } from './facts';
import type { Flow } from './flow';

const VIEWS = { 1: 'bytes', 2: 'halves', 4: 'words' } as const;
const SHIFTS = { 1: 0, 2: 1, 4: 2 } as const;

/** One instruction's access to consecutive units of memory. */
export interface Access {
  readonly address: Address;
  readonly size: AccessSize;
  readonly write: boolean;
  /** The values to store, or the locals to load. */
  readonly values: readonly Expr[];
  /** The banks that the instruction has been seen to use. Any other access takes the exit. */
  readonly banks: readonly Bank[];
  readonly exit: number;
}

/** The value of an expression that is just a number. */
export function constantOf(expression: Expr): number | undefined {
  return /^\(?-?\d+\)?$/.test(expression) ? Number(expression.replace(/[()]/g, '')) : undefined;
}

function plus(expression: Expr, offset: number): Expr {
  if (offset === 0) {
    return expression;
  }
  return `${expression} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
}

/** Writes a region's loads and stores: aligned ones to plain memory that nothing guards. */
export class Accesses {
  /** The arrays that the code uses, by name. */
  readonly arrays: Record<string, unknown> = {};

  constructor(
    private readonly flow: Flow,
    private readonly locals: Set<string>,
  ) {}

  write(access: Access): void {
    const { address, size, banks } = access;
    const constant = constantOf(address.base);
    if (constant !== undefined) {
      this.writeFixed(access, (constant + address.offset) | 0);
    } else if (banks.length === 1 && address.base.startsWith('r') && address.offset % size === 0) {
      this.writeThroughWindow(access, banks[0]);
    } else {
      this.writeSearching(access);
    }
  }

  private writeFixed(access: Access, address: number): void {
    const { size, values, banks, exit } = access;
    const offsetIn = (bank: Bank): number => (address - bank.base) >>> 0;
    const bank = banks.find(
      (candidate) => offsetIn(candidate) + values.length * size <= candidate.size,
    );
    if (bank && address % size === 0) {
      this.transfer(access, bank, (unit) => `${offsetIn(bank) / size + unit}`);
    } else {
      this.flow.leave(exit);
    }
  }

  private writeThroughWindow(access: Access, bank: Bank): void {
    const { address, size, values } = access;
    const index = `i_${address.base}_${size}_${bank.index}`;
    const first = address.offset / size;
    const window = this.flow.facts.windows.get(index) ?? this.openWindow(access, bank, index);
    window.lowest = Math.min(window.lowest, first);
    window.highest = Math.max(window.highest, first + values.length - 1);
    this.transfer(access, bank, (unit) => plus(index, first + unit), window);
  }

  private openWindow({ address, size, exit }: Access, bank: Bank, index: string): Window {
    const { base } = address;
    const window = { base, bank, index, lowest: 0, highest: -Infinity };
    this.locals.add(index);
    this.flow.facts.windows.set(index, window);
    this.flow.listing.add(`${index} = ${plus(base, -bank.base)} >>> ${SHIFTS[size]};`);
    this.flow.leave(exit, () => {
      const tests = [`${index} >= ${Math.floor(bank.size / size) - window.highest}`];
      if (window.lowest < 0) {
        tests.push(`${index} < ${-window.lowest}`);
      }
      if (size > 1) {
        tests.push(`(${base} & ${size - 1}) !== 0`);
      }
      return tests.join(' || ');
    });
    return window;
  }

  private writeSearching(access: Access): void {
    const { address, size, values, banks, exit } = access;
    const { listing } = this.flow;
    this.locals.add('index');
    if (size > 1) {
      this.flow.leave(exit, `(${plus(address.base, address.offset)} & ${size - 1}) !== 0`);
    }
    for (const bank of banks) {
      const offset = plus(address.base, (address.offset - bank.base) | 0);
      const last = Math.floor(bank.size / size) - values.length;
      listing.add(`if ((index = ${offset} >>> ${SHIFTS[size]}) <= ${last}) {`);
      this.transfer(access, bank, (unit) => plus('index', unit));
      listing.add('} else');
    }
    listing.add('{');
    this.flow.leave(exit);
    listing.add('}');
  }

  private transfer(access: Access, bank: Bank, at: (unit: number) => Expr, window?: Window): void {
    const { size, write, values } = access;
    this.testGuards(access, bank, at, window);
    const data = this.nameOf(bank, 'data', size);
    values.forEach((value, unit) => {
      const element = `${data}[${at(unit)}]`;
      this.flow.listing.add(write ? `${element} = ${value};` : `${value} = ${element};`);
    });
  }

  private testGuards(
    access: Access,
    bank: Bank,
    at: (unit: number) => Expr,
    window?: Window,
  ): void {
    const { size, write, values, exit } = access;
    const flags = bank.guardsInUse.flags & (write ? GUARD_STORE : GUARD_LOAD);
    if (flags === 0) {
      return;
    }
    const { clearGuards } = this.flow.facts;
    const guards = values.map((_, unit) => `${this.nameOf(bank, 'guards', size)}[${at(unit)}]`);
    const untested = guards.filter(
      (guard) => !window || clearGuards.get(`${guard} ${flags}`) !== window,
    );
    if (untested.length > 0) {
      this.flow.leave(exit, `((${untested.join(' | ')}) & ${inEachByte(flags, size)}) !== 0`);
    }
    if (window) {
      untested.forEach((guard) => clearGuards.set(`${guard} ${flags}`, window));
    }
  }

  private nameOf(bank: Bank, part: 'data' | 'guards', size: AccessSize): string {
    const name = `${part}${bank.index}_${size}`;
    this.arrays[name] = bank[part][VIEWS[size]];
    return name;
  }
}
