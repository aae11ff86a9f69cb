import { Signal } from '../support/signal';
import { type Bank, createBanks, GUARD_CODE, GUARD_LOAD, GUARD_STORE, inEachByte } from './banks';
import type { Context } from './context';
import { type AccessSize, BusError, WATCH_READ, WATCH_WRITE } from './core';
import { Trap } from './faults';
import { CCR_BFHFNMIGN, CCR_UNALIGN_TRP, Slot } from './state';
import type { SystemBus } from './system/system-bus';

/** In `touched`: anything but a plain access to a bank, such as one to a peripheral. */
export const TOUCHED_OTHER = 1 << 29;

const SRAM_BIT_BAND = 0x22;
const PERIPHERAL_BIT_BAND = 0x42;
const PRIVATE_PERIPHERAL_BUS = 0xe00;

function truncated(value: number, size: AccessSize): number {
  return size === 4 ? value | 0 : value & ((1 << (8 * size)) - 1);
}

function unusualTouch(bank: Bank | undefined): number {
  return bank ? 1 << bank.index : TOUCHED_OTHER;
}

function isBitBandAlias(address: number): boolean {
  const area = (address >>> 24) & ~1;
  return area === SRAM_BIT_BAND || area === PERIPHERAL_BIT_BAND;
}

/** The unit that an access to a bit-band alias reaches, and the bit within it. */
function bitBandTarget(alias: number, size: AccessSize): { address: number; bit: number } {
  const bitOffset = (alias & 0x01ffffff) >> 2;
  const address = (alias & 0xf0000000) | ((bitOffset >> 3) & -size);
  return { address, bit: bitOffset & (8 * size - 1) };
}

/** Loads and stores as the core makes them, with all their effects. Faults are thrown. */
export class AddressSpace {
  readonly banks: readonly Bank[];
  /** A kind of guard is in use for the first time in some RAM. */
  readonly guardsIntroduced = new Signal();
  /** Collects a bit for each bank that is accessed, by its index, and TOUCHED_OTHER. */
  touched = 0;
  /** A bit for each bank that a single step has tried to store to. Regions store to no others. */
  stored = 0;
  /** Hears of each word of memory before it is written. */
  beforeStore: ((bank: Bank, wordIndex: number) => void) | undefined = undefined;

  /** The main SRAM's words, which most single steps reach without a search or a call. */
  private readonly ramBase: number;
  private readonly ramBytes: number;
  private readonly ramWords: Int32Array;
  private readonly ramGuards: Int32Array;

  constructor(
    private readonly context: Context,
    private readonly systemBus: SystemBus,
    private readonly codeOverwritten: (address: number, length: number) => void,
  ) {
    this.banks = createBanks(context.arena);
    const [ram] = this.banks;
    this.ramBase = ram.base;
    this.ramBytes = ram.writable ? ram.size : 0;
    this.ramWords = ram.data.words;
    this.ramGuards = ram.guards.words;
  }

  bankAt(address: number, length: number): Bank | undefined {
    const { banks } = this;
    for (let index = 0; index < banks.length; index++) {
      const bank = banks[index];
      const offset = (address - bank.base) | 0;
      if (offset >= 0 && offset <= bank.size - length) {
        return bank;
      }
    }
    return undefined;
  }

  setWatchFlags(address: number, flags: Uint8Array, length: number): void {
    const bank = this.bankAt(address, length);
    if (!bank) {
      return;
    }
    const { bytes } = bank.guards;
    const start = address - bank.base;
    let used = 0;
    for (let index = 0; index < length; index++) {
      bytes[start + index] = (bytes[start + index] & GUARD_CODE) | flags[index];
      used |= flags[index];
    }
    // Both kinds at once, since one seldom stays alone and each introduction discards all regions.
    this.useGuards(bank, used && WATCH_READ | WATCH_WRITE);
  }

  /** Marks bytes as ones that translated code depends on. Stores go to `codeOverwritten`. */
  guardCode(address: number, length: number): void {
    const bank = this.bankAt(address, length);
    if (!bank) {
      return;
    }
    for (let index = 0; index < length; index++) {
      bank.guards.bytes[address - bank.base + index] |= GUARD_CODE;
    }
    this.useGuards(bank, GUARD_CODE);
  }

  loadWord(address: number): number {
    const offset = (address - this.ramBase) | 0;
    const isInRam = offset >= 0 && offset < this.ramBytes && (offset & 3) === 0;
    if (!isInRam || this.ramGuards[offset >> 2] !== 0) {
      return this.load(address, 4);
    }
    this.touched |= 1;
    return this.ramWords[offset >> 2];
  }

  storeWord(address: number, value: number): void {
    const offset = (address - this.ramBase) | 0;
    const isInRam = offset >= 0 && offset < this.ramBytes && (offset & 3) === 0;
    if (!isInRam || this.ramGuards[offset >> 2] !== 0 || this.beforeStore !== undefined) {
      this.store(address, 4, value);
      return;
    }
    this.touched |= 1;
    this.stored |= 1;
    this.ramWords[offset >> 2] = value;
  }

  /** Gives a word signed, and anything shorter zero-extended. */
  load(address: number, size: AccessSize): number {
    const bank = this.bankAt(address, size);
    if (!bank || (address & (size - 1)) !== 0) {
      return this.loadUnusual(address, size, bank);
    }
    const offset = address - bank.base;
    const value = bank.data.get(offset, size);
    this.touched |= 1 << bank.index;
    if (bank.guards.get(offset, size) & inEachByte(GUARD_LOAD, size)) {
      this.reportWatch(address, size, false, value, value);
    }
    return value;
  }

  store(address: number, size: AccessSize, value: number): void {
    const bank = this.bankAt(address, size);
    if (!bank?.writable || (address & (size - 1)) !== 0) {
      this.storeUnusual(address, size, value, bank?.writable ? bank : undefined);
      return;
    }
    const offset = address - bank.base;
    this.touched |= 1 << bank.index;
    this.stored |= 1 << bank.index;
    if (bank.guards.get(offset, size) & inEachByte(GUARD_STORE, size)) {
      this.storeBytes(bank, address, size, value);
      return;
    }
    this.beforeStore?.(bank, offset >> 2);
    bank.data.set(offset, size, value);
  }

  private useGuards({ guardsInUse, writable }: Bank, flags: number): void {
    if (writable && flags & ~guardsInUse.flags) {
      guardsInUse.flags |= flags;
      this.guardsIntroduced.emit();
    }
  }

  private loadUnusual(address: number, size: AccessSize, bank: Bank | undefined): number {
    this.touched |= unusualTouch(bank);
    if (this.isAligned(address, size)) {
      return this.loadOutside(address, size);
    }
    let value = 0;
    let guards = 0;
    for (let index = 0; index < size; index++) {
      const at = (address + index) | 0;
      value |= (bank ? bank.data.bytes[at - bank.base] : this.load(at, 1)) << (8 * index);
      guards |= bank ? bank.guards.bytes[at - bank.base] : 0;
    }
    if (guards & WATCH_READ) {
      this.reportWatch(address, size, false, value, value);
    }
    return value;
  }

  private storeUnusual(address: number, size: AccessSize, value: number, bank?: Bank): void {
    this.touched |= unusualTouch(bank);
    this.stored |= bank ? 1 << bank.index : 0;
    if (this.isAligned(address, size)) {
      this.storeOutside(address, size, value);
    } else if (bank) {
      this.storeBytes(bank, address, size, value);
    } else {
      for (let index = 0; index < size; index++) {
        this.store((address + index) | 0, 1, value >> (8 * index));
      }
    }
  }

  /** Faults if it is not, and the firmware asked for that. */
  private isAligned(address: number, size: AccessSize): boolean {
    const aligned = (address & (size - 1)) === 0;
    if (!aligned && this.context.state.ccr & CCR_UNALIGN_TRP) {
      throw new Trap('UNALIGNED', address >>> 0);
    }
    return aligned;
  }

  private storeBytes(bank: Bank, address: number, size: AccessSize, value: number): void {
    let previous = 0;
    let guards = 0;
    for (let index = 0; index < size; index++) {
      const offset = address - bank.base + index;
      this.beforeStore?.(bank, offset >> 2);
      previous |= bank.data.bytes[offset] << (8 * index);
      guards |= bank.guards.bytes[offset];
      bank.data.bytes[offset] = value >> (8 * index);
    }
    if (guards & GUARD_CODE) {
      this.touched |= TOUCHED_OTHER;
      this.codeOverwritten(address, size);
    }
    if (guards & WATCH_WRITE) {
      this.reportWatch(address, size, true, truncated(value, size), previous);
    }
  }

  private reportWatch(
    address: number,
    size: AccessSize,
    write: boolean,
    value: number,
    previous: number,
  ): void {
    this.touched |= TOUCHED_OTHER;
    this.context.observer.onWatch({
      address: address >>> 0,
      size,
      write,
      value: value >>> 0,
      previous: previous >>> 0,
    });
  }

  private loadOutside(address: number, size: AccessSize): number {
    if (isBitBandAlias(address)) {
      const target = bitBandTarget(address, size);
      return (this.load(target.address, size) >> target.bit) & 1;
    }
    try {
      const bus = address >>> 20 === PRIVATE_PERIPHERAL_BUS ? this.systemBus : this.context.host;
      return truncated(bus.read(address >>> 0, size), size);
    } catch (error) {
      this.failed(error, address, false);
      return 0;
    }
  }

  private storeOutside(address: number, size: AccessSize, value: number): void {
    if (isBitBandAlias(address)) {
      this.storeBit(address, size, value & 1);
      return;
    }
    try {
      const bus = address >>> 20 === PRIVATE_PERIPHERAL_BUS ? this.systemBus : this.context.host;
      bus.write(address >>> 0, size, truncated(value, size) >>> 0);
    } catch (error) {
      this.failed(error, address, true);
    }
  }

  /** The bus reads, changes and writes back the whole unit, with all that this does to flags. */
  private storeBit(alias: number, size: AccessSize, value: number): void {
    const { address, bit } = bitBandTarget(alias, size);
    this.store(address, size, (this.load(address, size) & ~(1 << bit)) | (value << bit));
  }

  private failed(error: unknown, address: number, write: boolean): void {
    if (!(error instanceof BusError)) {
      throw error;
    }
    const { ccr, words } = this.context.state;
    const atNegativePriority = words[Slot.ActivePriority] < 0 || words[Slot.Faultmask] !== 0;
    if (!(ccr & CCR_BFHFNMIGN && atNegativePriority)) {
      throw new Trap('PRECISERR', address >>> 0, write);
    }
  }
}
