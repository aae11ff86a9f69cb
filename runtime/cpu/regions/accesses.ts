import { type Bank, GUARD_LOAD, GUARD_STORE, inEachByte } from '../banks';
import type { AccessSize } from '../core';
import type { Address, Expr } from '../translate/emitter';
import type { Assembler } from '../wasm/assembler';
import { Op } from '../wasm/encoding';
import type { Window } from './facts';
import type { Flow } from './flow';

/** One instruction's access to consecutive units of memory. */
export interface Access {
  readonly address: Address;
  readonly size: AccessSize;
  readonly write: boolean;
  /** Whether it faults unless it is aligned. */
  readonly aligned: boolean;
  /** The values to store, or the locals to load. */
  readonly values: readonly Expr[];
  /** The banks that the instruction has been seen to use. */
  readonly banks: readonly Bank[];
  /** Where any other access goes: to an exit by its number, or to the end of a block. */
  readonly miss: number | string;
}

/** The first byte of an access in the arena: the value of a local, or 0, and a fixed offset. */
interface Place {
  readonly index: string | 0;
  readonly offset: number;
}

/** The value of an expression that is just a number. */
export function constantOf(expression: Expr): number | undefined {
  return /^\(?-?\d+\)?$/.test(expression) ? Number(expression.replace(/[()]/g, '')) : undefined;
}

function plus(expression: Expr, offset: number): Expr {
  return offset === 0 ? expression : `${expression} + ${offset | 0}`;
}

function startOf({ data }: Bank): number {
  return data.bytes.byteOffset;
}

function bytesOf({ size, values }: Access): number {
  return size * values.length;
}

/** Writes a region's loads and stores: those to plain memory that nothing guards. */
export class Accesses {
  constructor(
    private readonly flow: Flow,
    private readonly guardDistance: number,
  ) {}

  write(access: Access): void {
    const { address, size, banks, aligned } = access;
    const constant = constantOf(address.base);
    if (aligned && size > 1) {
      this.missIf(access, `${plus(address.base, address.offset % size)} & ${size - 1}`);
    }
    if (banks.length === 0) {
      this.missIf(access, '1');
    } else if (constant !== undefined) {
      this.writeFixed(access, (constant + address.offset) | 0);
    } else if (
      banks.length === 1 &&
      address.base.startsWith('r') &&
      typeof access.miss === 'number'
    ) {
      this.writeThroughWindow(access, banks[0]);
    } else {
      this.writeSearching(access);
    }
  }

  private missIf({ miss }: Access, condition: Expr | ((code: Assembler) => void)): void {
    const push =
      typeof condition === 'string' ? (code: Assembler): void => code.push(condition) : condition;
    if (typeof miss === 'number') {
      this.flow.leaveWhen(miss, push);
    } else {
      this.flow.listing.jumpIf(miss, push);
    }
  }

  private writeFixed(access: Access, address: number): void {
    const offsetIn = (bank: Bank): number => (address - bank.base) >>> 0;
    const bank = access.banks.find((other) => offsetIn(other) + bytesOf(access) <= other.size);
    if (bank) {
      this.transfer(access, { index: 0, offset: startOf(bank) + offsetIn(bank) });
    } else {
      this.missIf(access, '1');
    }
  }

  private writeThroughWindow(access: Access, bank: Bank): void {
    const { base, offset } = access.address;
    const index = `i_${base}_${bank.index}`;
    const window = this.flow.facts.windows.get(index) ?? this.openWindow(access, bank, index);
    window.start = Math.min(window.start, offset);
    window.end = Math.max(window.end, offset + bytesOf(access));
    this.transfer(access, { index, offset: startOf(bank) + offset }, window);
  }

  private openWindow(access: Access, bank: Bank, index: string): Window {
    const { base } = access.address;
    const window = { base, start: 0, end: 0 };
    this.flow.facts.windows.set(index, window);
    this.flow.listing.assign(index, plus(base, -bank.base));
    this.missIf(access, (code) => {
      const room = bank.size - (window.end - window.start);
      code.push(room < 0 ? 1 : `below(${room}, ${plus(index, window.start)})`);
    });
    return window;
  }

  /** Tries each bank in turn, and leaves the place in the arena in `index`. */
  private writeSearching(access: Access): void {
    const { address, banks } = access;
    const { listing } = this.flow;
    const isOutside = (bank: Bank): Expr => {
      listing.assign('index', plus(address.base, address.offset - bank.base));
      return `below(${bank.size - bytesOf(access)}, index)`;
    };
    const lowest = Math.min(...banks.map(startOf));
    const search = ([bank, ...others]: readonly Bank[]): void => {
      const distance = startOf(bank) - lowest;
      if (others.length > 0) {
        listing.openIf(isOutside(bank));
        search(others);
        listing.add((code) => code.op(Op.Else));
      } else {
        this.missIf(access, isOutside(bank));
      }
      if (distance > 0) {
        listing.assign('index', plus('index', distance));
      }
      if (others.length > 0) {
        listing.closeIf();
      }
    };
    search(banks);
    this.transfer(access, { index: 'index', offset: lowest });
  }

  private transfer(access: Access, { index, offset }: Place, window?: Window): void {
    const { size, write, values } = access;
    const { listing } = this.flow;
    const offsets = values.map((_, unit) => offset + unit * size);
    this.testGuards(access, index, offsets, window);
    values.forEach((value, unit) => {
      if (write) {
        listing.store(size, index, offsets[unit], value);
      } else {
        listing.add((code) => code.loadInto(value, size, index, offsets[unit]));
      }
    });
  }

  private testGuards(
    access: Access,
    index: Place['index'],
    offsets: number[],
    window?: Window,
  ): void {
    const { size, write, banks } = access;
    const inUse = banks.reduce((all, { guardsInUse }) => all | guardsInUse.flags, 0);
    const flags = inUse & (write ? GUARD_STORE : GUARD_LOAD);
    if (flags === 0) {
      return;
    }
    const { clearGuards } = this.flow.facts;
    const keyOf = (offset: number): string => `${index} ${offset} ${size} ${flags}`;
    const untested = offsets.filter((at) => !window || clearGuards.get(keyOf(at)) !== window);
    if (untested.length > 0) {
      this.missIf(access, (code) => {
        untested.forEach((offset) => code.load(size, index, offset + this.guardDistance));
        untested.slice(1).forEach(() => code.op(Op.I32Or));
        code.push(inEachByte(flags, size));
        code.op(Op.I32And);
      });
    }
    if (window) {
      untested.forEach((offset) => clearGuards.set(keyOf(offset), window));
    }
  }
}
