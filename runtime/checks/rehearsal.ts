import {
  type AccessSize,
  BusError,
  type Core,
  type CoreHost,
  type MemoryRegion,
  WATCH_READ,
} from '../cpu/core';
import { createCore } from '../cpu/cortex-m3';
import { PC } from '../debuginfo';
import type { Machine } from '../machine/machine';

/** A value that a loop reads. */
export interface Input {
  readonly address: number;
  readonly size: AccessSize;
  readonly value: number;
  /** The instruction that reads it. */
  readonly pc: number;
}

/** Code that repeats for as long as its inputs stay as they are. */
export interface Loop {
  readonly instructions: ReadonlySet<number>;
  /** The `fingerprint` at each of its steps. */
  readonly states: ReadonlySet<number>;
  readonly registers: readonly Input[];
  readonly memory: readonly Input[];
  /** Whether it seems to read SysTick or the cycle counter, which stand still in a rehearsal. */
  readonly usesCoreTimer: boolean;
}

const MOST_STEPS = 6000;
const CORE_TIMERS = [0xe000e000, 0xe0001000];
const CORE_TIMER_BYTES = 0x20;
/** A loop of this many instructions has no room to read a timer and test it. */
const EMPTY_LOOP = 2;
const IPSR_MASK = 0x1ff;
const FNV_PRIME = 0x01000193;
const NO_ANSWER = new BusError();

/** A hash of r0-r15. */
export function fingerprint(core: Core): number {
  let hash = 0;
  for (let index = 0; index <= PC; index++) {
    hash = Math.imul(hash ^ core.register(index), FNV_PRIME);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Runs the firmware on from where it stands, on a second core with a copy of RAM, while the
 * peripherals stand still. That tells whether it is in a loop, and what would end that loop,
 * through any helper functions and at any optimisation, without touching the real run.
 */
export class Rehearsal {
  private readonly core: Core;
  private readonly regions: MemoryRegion[];
  private registerReads = new Map<number, Input>();
  private memoryReads = new Map<number, Input>();
  /** A register's bits that read inverted. */
  private altered: { address: number; bits: number } | undefined;
  /** The code did something that a waiting loop does not, such as a fault or a thread switch. */
  private derailed = false;

  constructor(private readonly machine: Machine) {
    this.regions = machine.bus.regions.map((region) =>
      region.writable ? { ...region, bytes: new Uint8Array(region.bytes.length) } : region,
    );
    const optimise = { regions: false, skipWaiting: false };
    const config = { regions: this.regions, irqCount: 0, priorityBits: 4, cpuid: 0, optimise };
    this.core = createCore(config, this.createHost());
    for (const { base, bytes, writable } of this.regions) {
      if (writable) {
        this.core.setWatchFlags(base, new Uint8Array(bytes.length).fill(WATCH_READ));
      }
    }
  }

  /** The loop that the running code is in, or comes to. */
  findLoop(): Loop | undefined {
    this.rewind();
    const trace: number[] = [];
    const lastSeen = new Map<number, number>();
    while (trace.length < MOST_STEPS && this.step()) {
      const state = fingerprint(this.core);
      const period = trace.length - (lastSeen.get(state) ?? -Infinity);
      lastSeen.set(state, trace.push(state) - 1);
      // A counter in memory shows in the registers at some step, so whole rounds must match.
      const repeats = (value: number, index: number): boolean =>
        value === trace.at(index - 2 * period);
      if (2 * period <= trace.length && trace.slice(-period).every(repeats)) {
        return this.describeLoop(period);
      }
    }
    return undefined;
  }

  /** Whether the loop would end if some bits of one of its inputs were inverted. */
  wouldEnd(loop: Loop, { address }: Input, bits: number): boolean {
    this.rewind();
    for (let steps = 0; steps < MOST_STEPS && !loop.states.has(fingerprint(this.core)); steps++) {
      this.step();
    }
    const region = this.regions.find(
      ({ base, bytes }) => address >= base && address < base + bytes.length,
    );
    if (region) {
      region.bytes[address - region.base] ^= bits;
    } else {
      this.altered = { address, bits };
    }
    for (let steps = 0; steps < 2 * loop.states.size + 2; steps++) {
      if (!this.step() || !loop.instructions.has(this.core.pc)) {
        return true;
      }
    }
    return false;
  }

  private describeLoop(period: number): Loop {
    const { core } = this;
    const instructions = new Set<number>();
    const states = new Set<number>();
    let usesCoreTimer = false;
    this.registerReads = new Map();
    this.memoryReads = new Map();
    for (let steps = 0; steps < period && this.step(); steps++) {
      instructions.add(core.pc);
      states.add(fingerprint(core));
      usesCoreTimer ||= period > EMPTY_LOOP && this.pointsAtCoreTimer();
    }
    const registers = [...this.registerReads.values()];
    return {
      instructions,
      states,
      registers,
      memory: [...this.memoryReads.values()],
      usesCoreTimer,
    };
  }

  private pointsAtCoreTimer(): boolean {
    return Array.from({ length: PC }, (_, index) => this.core.register(index)).some((value) =>
      CORE_TIMERS.some((base) => value >= base && value < base + CORE_TIMER_BYTES),
    );
  }

  private rewind(): void {
    const { core, machine } = this;
    this.regions.forEach(({ bytes, writable }, index) => {
      if (writable) {
        bytes.set(machine.bus.regions[index].bytes);
      }
    });
    core.reset(0);
    for (let index = 0; index <= PC; index++) {
      core.setRegister(index, machine.core.register(index));
    }
    // It runs in Thread mode, whatever the real core is handling.
    core.setSpecial('xpsr', machine.core.special('xpsr') & ~IPSR_MASK);
    core.setSpecial('primask', machine.core.special('primask'));
    this.altered = undefined;
    this.derailed = false;
  }

  /** Returns false if the code has left off running as plain code does. */
  private step(): boolean {
    const { core } = this;
    const before = core.instructions;
    core.run(core.cycle + 1, true);
    return !this.derailed && core.instructions > before;
  }

  private readRegister(address: number, size: AccessSize): number {
    const value = this.machine.memory.peek(address, size);
    if (value === undefined) {
      throw NO_ANSWER;
    }
    this.registerReads.set(address, { address, size, value, pc: this.core.pc });
    return address === this.altered?.address ? (value ^ this.altered.bits) >>> 0 : value;
  }

  private createHost(): CoreHost {
    const ignore = (): void => undefined;
    const derail = (): void => void (this.derailed = true);
    return {
      read: (address, size) => this.readRegister(address, size),
      write: ignore,
      busChanges: 0,
      onWatch: ({ address, size, value }) =>
        void this.memoryReads.set(address, { address, size, value, pc: this.core.pc }),
      onHook: ignore,
      onStackLimit: ignore,
      onUnmodelled: ignore,
      onExceptionEnter: derail,
      onExceptionReturn: derail,
      onFault: derail,
      onBkpt: derail,
      onSemihostingOutput: derail,
      onResetRequest: derail,
    };
  }
}
