/** Reads RT-Thread out of guest memory, through the image's DWARF alone, and observes it run. */

import type {
  DeviceInfo,
  DeviceOperation,
  ExecutionContext,
  KernelView,
  ReceiveRing,
  ThreadInfo,
} from '../protocol/kernel';
import type { Signal } from '../support/signal';

/** A call of `rt_device_*`. Plain data. */
export interface DeviceCall {
  operation: DeviceOperation | 'register' | 'unregister';
  /** The device's address. */
  device: number;
  /** r1-r3: oflag for `open`; pos, buffer and size for `read` and `write`; cmd and arg for `control`. */
  args: readonly number[];
  context: ExecutionContext;
  /** When the call began. */
  cycle: number;
}

/** Made with `new Kernel(machine, debugInfo, chip)`, before power-on. */
export interface Kernel {
  view(): KernelView;
  readonly devices: {
    list(): DeviceInfo[];
    at(address: number): DeviceInfo | undefined;
    find(name: string): DeviceInfo | undefined;
    /** Cheap enough for every call. */
    nameOf(address: number): string;
    console(): DeviceInfo | undefined;
    /** The address of the device that drives a port such as `usart1`. */
    onPort(port: string): number | undefined;
    /** Cheap enough for every byte. */
    receiveRing(address: number): ReceiveRing | undefined;
  };
  readonly threads: {
    list(): ThreadInfo[];
    /** r0-r15 and xPSR of a thread that is switched out; undefined for the running one. */
    savedRegisters(address: number): { registers: number[]; xpsr: number } | undefined;
  };
  readonly scheduler: {
    /** The address of the thread whose stack is live, also under a handler; 0 before the first. */
    readonly running: number;
    context(): ExecutionContext;
    /** Emitted as PendSV returns into another thread. */
    readonly switched: Signal<{ from: number; to: number }>;
  };
  readonly calls: {
    readonly entered: Signal<DeviceCall>;
    readonly returned: Signal<{ call: DeviceCall; result: number }>;
  };
  readonly heap: {
    /** Fault injection: after `skip` more allocations, the next `count` return RT_NULL. */
    failAllocations(plan: { skip: number; count: number }): void;
  };
  /** `-RT_EBUSY` for this firmware's value of it; undefined for an unknown code. */
  errorName(code: number): string | undefined;
}

const MODE_FLAGS = { STREAM: 0x40, INT_RX: 0x100, DMA_RX: 0x200, INT_TX: 0x400, DMA_TX: 0x800 };
export { MODE_FLAGS };
