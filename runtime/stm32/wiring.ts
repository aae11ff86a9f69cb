import type { Machine } from '../machine/machine';
import { Signal } from '../support/signal';
import { ClockTree, type Crystals } from './clock-tree';
import type { ChipDescription } from './description';
import { ChipEvents } from './events';
import { Pins } from './pins';

/** One peripheral's hold on an interrupt line. The line is high while any holder says so. */
export type InterruptLine = (high: boolean) => void;

export interface DmaRequest {
  /** A request that stands until the peripheral's flag is cleared. */
  set(requesting: boolean): void;
  /** A request that stands until it is served once. */
  pulse(): void;
}

/** What a DMA controller offers to the peripherals. */
export interface DmaRequestSink {
  connect(channel: number): DmaRequest;
}

/** An event that one peripheral sends to others, such as `TIM3_TRGO`. */
export class TriggerLine {
  readonly fired = new Signal();
  /** Its source schedules no event that nobody waits for, so listeners say when they wait. */
  readonly demandChanged = new Signal();
  private readonly demands: (() => boolean)[] = [];

  get wanted(): boolean {
    return this.demands.some((isWaiting) => isWaiting());
  }

  listen(isWaiting: () => boolean, listener: () => void): void {
    this.demands.push(isWaiting);
    this.fired.on(() => {
      if (isWaiting()) {
        listener();
      }
    });
  }
}

interface SharedState {
  /** For each IRQ, a bit for each holder that keeps it high. */
  irqHolders: Uint8Array;
  /** The fields of AFIO_MAPR, by name. */
  remap: Readonly<Record<string, number>>;
  /** The GPIO port that each EXTI line listens to. */
  extiPorts: Uint8Array;
  /** PWR_CR.DBP. */
  backupWritable: boolean;
  reported: Set<string>;
}

/** Everything that joins the peripherals, so that none of them holds another. */
export class Wiring {
  readonly events = new ChipEvents();
  readonly clocks: ClockTree;
  readonly pins: Pins;
  readonly shared: SharedState;
  readonly dmaControllers = new Map<string, DmaRequestSink>();
  /** The DMA channel whose access is under way, if any. */
  busMaster: string | undefined;

  private readonly holderCounts = new Map<number, number>();
  private readonly triggers = new Map<string, TriggerLine>();

  constructor(
    readonly machine: Machine,
    readonly chip: ChipDescription,
    crystals: Crystals,
  ) {
    this.clocks = new ClockTree(machine, crystals);
    this.pins = new Pins(machine, chip);
    this.shared = machine.state.add<SharedState>('wiring', {
      irqHolders: new Uint8Array(chip.irqNames.length),
      remap: {},
      extiPorts: new Uint8Array(16),
      backupWritable: false,
      reported: new Set(),
    });
    machine.didReset.on(() => this.shared.irqHolders.fill(0));
  }

  interruptLine(name: string): InterruptLine {
    const irq = this.chip.irqNames.indexOf(name);
    const holder = this.holderCounts.get(irq) ?? 0;
    this.holderCounts.set(irq, holder + 1);
    const { irqHolders } = this.shared;
    return (high) => {
      const before = irqHolders[irq];
      const after = high ? before | (1 << holder) : before & ~(1 << holder);
      irqHolders[irq] = after;
      if ((before === 0) !== (after === 0)) {
        this.machine.core.setIrqLine(irq, after !== 0);
      }
    };
  }

  trigger(name: string): TriggerLine {
    const line = this.triggers.get(name) ?? new TriggerLine();
    this.triggers.set(name, line);
    return line;
  }

  /** Reports each name once. */
  reportUnmodelled(name: string, address: number): void {
    if (!this.shared.reported.has(name)) {
      this.shared.reported.add(name);
      this.machine.unmodelled.emit({ name, address });
    }
  }
}
