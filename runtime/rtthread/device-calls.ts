import type { DeviceOperation, ExecutionContext } from '../protocol/kernel';
import { removeAt } from '../support/lists';
import { Signal, SortedSignal } from '../support/signal';
import type { CallSite, CallSites } from './call-sites';
import type { DeviceFields } from './device-fields';
import { type Guest, withoutThumbBit } from './guest';
import type { Scheduler } from './scheduler';

type Operation = DeviceOperation | 'register' | 'unregister';

/** A call of `rt_device_*`. It is frozen plain data. */
export interface DeviceCall {
  readonly operation: Operation;
  /** The device's address. */
  readonly device: number;
  /**
   * r1-r3: name and flags for `register`; oflag for `open`; pos, buffer and size for `read` and
   * `write`; cmd and arg for `control`.
   */
  readonly args: readonly number[];
  readonly context: ExecutionContext;
  /** When the call began, and the device as it was then. */
  readonly cycle: number;
  readonly refCount: number;
  readonly openFlag: number;
  /** Not kept for `read`, `write` and `control`, which are frequent. */
  readonly site?: CallSite;
}

const FREQUENT: readonly Operation[] = ['read', 'write', 'control'];
export const OPERATIONS: readonly Operation[] = [
  'register',
  'unregister',
  'init',
  'open',
  'close',
  ...FREQUENT,
];
// A thread that is deleted inside a call never returns from it.
const MOST_ACTIVE_CALLS = 64;

/** Hears the device manager's calls, and the drivers' calls of `rx_indicate`. */
export class DeviceCalls {
  readonly entered = new SortedSignal<Operation, DeviceCall>(OPERATIONS);
  /** `result` is signed. */
  readonly returned = new SortedSignal<Operation, { call: DeviceCall; result: number }>(OPERATIONS);
  /** Emitted at the first instruction of `rt_hw_serial_isr`. */
  readonly serialEvent = new Signal<{ device: number; event: number }>();
  /** Emitted at the first instruction of a device's `rx_indicate`. */
  readonly indicated = new Signal<{ device: number; size: number }>();

  private readonly state: { active: DeviceCall[] };
  /** Callbacks stay hooked for good, so a restored snapshot finds its own in place. */
  private readonly callbacks = new Set<number>();

  constructor(
    private readonly guest: Guest,
    private readonly fields: DeviceFields,
    private readonly scheduler: Scheduler,
    private readonly sites: CallSites,
  ) {
    const { machine } = guest;
    this.state = machine.state.add<{ active: DeviceCall[] }>('device calls', { active: [] });
    machine.didReset.on(() => (this.state.active = []));
    // With no DWARF there is no telling what a device holds.
    if (guest.debugInfo.hasDwarf) {
      OPERATIONS.forEach((operation) => this.observe(operation));
      this.observeSerialEvents();
      this.observeCallbacks();
    }
  }

  /** The innermost call that the running thread or handler is in. */
  get current(): DeviceCall | undefined {
    const id = this.scheduler.contextId;
    return this.state.active.findLast(({ context }) => context.id === id);
  }

  private observe(operation: Operation): void {
    this.guest.onCall(`rt_device_${operation}`, {
      enter: () => this.enter(operation),
      leave: (call) => this.leave(call),
    });
  }

  private enter(operation: Operation): DeviceCall | undefined {
    const { core } = this.guest.machine;
    const device = core.register(0);
    if (!this.guest.isRam(device) || !this.fields.isDescribed) {
      return undefined;
    }
    const call = Object.freeze({
      operation,
      device,
      args: [core.register(1), core.register(2), core.register(3)],
      context: this.scheduler.context(),
      cycle: core.cycle,
      refCount: this.fields.refCount(device),
      openFlag: this.fields.openFlag(device),
      site: FREQUENT.includes(operation) ? undefined : this.sites.capture(),
    });
    if (this.state.active.push(call) > MOST_ACTIVE_CALLS) {
      this.state.active.shift();
    }
    this.entered.emit(operation, call);
    return call;
  }

  private leave(call: DeviceCall): void {
    const { active } = this.state;
    const index = active.lastIndexOf(call);
    if (index >= 0) {
      removeAt(active, index);
    }
    this.returned.emit(call.operation, { call, result: this.guest.machine.core.register(0) | 0 });
  }

  private observeSerialEvents(): void {
    const { core } = this.guest.machine;
    this.guest.onEntry('rt_hw_serial_isr', () =>
      this.serialEvent.emit({ device: core.register(0), event: core.register(1) }),
    );
  }

  /** Drivers also assign the field directly, so it is watched instead of its setter. */
  private observeCallbacks(): void {
    const watch = this.guest.machine.watches.create(({ value, size }) => {
      if (size === 4) {
        this.hookCallback(withoutThumbBit(value));
      }
    });
    this.entered.on(['register'], ({ device }) => {
      watch.add(device + this.guest.struct('rt_device').offsetOf('rx_indicate'), 4, 'write');
      this.hookCallback(this.fields.rxIndicate(device));
    });
  }

  private hookCallback(address: number): void {
    const { core, hooks } = this.guest.machine;
    const isFunction = this.guest.debugInfo.symbols.at(address)?.kind === 'function';
    if (!isFunction || this.callbacks.has(address)) {
      return;
    }
    this.callbacks.add(address);
    hooks.onAddress(address, () => {
      const device = core.register(0);
      if (this.fields.rxIndicate(device) === address) {
        this.indicated.emit({ device, size: core.register(1) });
      }
    });
  }
}
