import type { ReceiveRing, ThreadInfo } from '../../protocol/kernel';
import { FIRST_IRQ, readRingBuffer, type Trail } from '../../rtthread';
import type { DmaProgress, SerialPort } from '../../stm32';
import { DR } from '../../stm32/peripherals/usart-registers';
import { formatSeconds, plural } from '../../support/format';
import { type CheckContext, remember } from '../check';
import type { Details } from '../findings';
import { functionAt, placeOf } from '../wording';

/** What is known of one device's reception. All of it is by the device's address. */
interface OverflowState {
  lastRead: Map<number, { readonly thread: number; readonly seconds: number }>;
  /** Bytes that DMA has stored since the driver last told the framework. */
  unannounced: Map<number, number>;
}

interface Reception {
  port: SerialPort;
  device: number;
  ring: ReceiveRing;
}

const EVENT_KIND = 0xff;
const EVENT_RX_DMADONE = 0x03;

/** The functions that put bytes in an `rt_ringbuffer`, and whether r2 says how many. */
const RING_WRITERS = {
  rt_ringbuffer_put: true,
  rt_ringbuffer_put_force: true,
  rt_ringbuffer_putchar: false,
  rt_ringbuffer_putchar_force: false,
};
const LENGTH_MASK = 0xffff;

const FIX =
  'Read the port as soon as rx_indicate fires, and until it is empty; give the reader a higher ' +
  'priority; or enlarge the buffer (bufsz, before opening).';

/** A received byte finds the software FIFO, or the DMA ring, full of unread ones. */
export function checkFifoOverflow(context: CheckContext): void {
  new FifoOverflow(context).attach();
}

class FifoOverflow {
  private readonly state: OverflowState;
  /** The part of each device's message that stays as the count rises. It outlasts a reset. */
  private readonly messages: { endings: Map<number, string> };

  constructor(private readonly context: CheckContext) {
    this.state = remember(context.machine, 'fifo-overflow', () => ({
      lastRead: new Map(),
      unannounced: new Map(),
    }));
    this.messages = context.machine.state.add('fifo-overflow messages', { endings: new Map() });
  }

  attach(): void {
    const { machine, chip, kernel, ports } = this.context;
    for (const port of ports.all) {
      port.events.dataRead.on(({ master }) => {
        if (!master && machine.core.exception !== 0) {
          this.storedByHandler(port);
        }
      });
    }
    chip.events.dmaProgress.on((progress) => this.storedByDma(progress));
    chip.events.dmaStarted.on(({ peripheralAddress, direction }) => {
      const reception = direction === 'to memory' && this.receptionAt(peripheralAddress);
      if (reception) {
        this.state.unannounced.delete(reception.device);
      }
    });
    kernel.calls.serialEvent.on(({ device, event }) => {
      if ((event & EVENT_KIND) === EVENT_RX_DMADONE) {
        this.announced(device);
      }
    });
    kernel.calls.entered.on(({ operation, device, context }) => {
      if (operation === 'read' && context.kind === 'thread') {
        const { seconds } = machine.clock;
        this.state.lastRead.set(device, Object.freeze({ thread: context.id, seconds }));
      }
    });
    for (const [name, hasLength] of Object.entries(RING_WRITERS)) {
      kernel.guest.onEntry(name, () =>
        this.storedInOwnRing(hasLength ? machine.core.register(2) & LENGTH_MASK : 1),
      );
    }
  }

  private reception(port: SerialPort | undefined): Reception | undefined {
    const device = port && this.context.ports.deviceOn(port);
    const ring = device === undefined ? undefined : this.context.kernel.devices.receiveRing(device);
    return port && device !== undefined && ring ? { port, device, ring } : undefined;
  }

  /** By the address of the port's DR. */
  private receptionAt(address: number): Reception | undefined {
    return this.reception(this.context.ports.all.find(({ base }) => address === base + DR.offset));
  }

  private storedByHandler(port: SerialPort): void {
    const reception = this.reception(port);
    if (reception?.ring.kind === 'fifo' && reception.ring.count >= reception.ring.capacity) {
      this.overflow(reception);
    }
  }

  private storedByDma({ direction, peripheralAddress, address }: DmaProgress): void {
    const reception = direction === 'to memory' && this.receptionAt(peripheralAddress);
    if (!reception) {
      return;
    }
    const { device, ring } = reception;
    if (address < ring.buffer || address >= ring.buffer + ring.size) {
      return;
    }
    const unannounced = this.state.unannounced.get(device) ?? 0;
    this.state.unannounced.set(device, unannounced + 1);
    if (ring.count + unannounced >= ring.size) {
      this.overflow(reception);
    }
  }

  /** A ring that cannot show that it is full gives up one more byte when it hears of them. */
  private announced(device: number): void {
    const { ports } = this.context;
    const unannounced = this.state.unannounced.get(device) ?? 0;
    const reception = this.reception(ports.all.find((port) => ports.deviceOn(port) === device));
    this.state.unannounced.delete(device);
    if (reception) {
      const { count, size, capacity } = reception.ring;
      if (capacity < size && count + unannounced >= size) {
        this.overflow(reception);
      }
    }
  }

  /** A driver that is not built on the serial framework may keep an `rt_ringbuffer` of its own. */
  private storedInOwnRing(length: number): void {
    const { machine, kernel, ports, report } = this.context;
    const port = ports.all.find(({ irq }) => FIRST_IRQ + irq === machine.core.exception);
    const device = port && ports.deviceOn(port);
    if (!port || (device !== undefined && kernel.devices.isSerial(device))) {
      return;
    }
    const address = machine.core.register(0);
    const ring = readRingBuffer(kernel.guest.struct('rt_ringbuffer'), address);
    const lost = ring.count + length - ring.capacity;
    if (ring.size === 0 || lost <= 0) {
      return;
    }
    const message = (count: number): string =>
      `${plural(count, 'byte')} from ${port.name} did not fit in a ring buffer of ` +
      `${plural(ring.size, 'byte')}, which was full of unread ones.`;
    const subject = `ring ${address}`;
    const finding = report.about(
      subject,
      () => ({ message: message(lost), fix: FIX, device }),
      lost,
    );
    report.amend(subject, message(finding?.count ?? lost));
  }

  private overflow({ port, device, ring }: Reception): void {
    const { report, kernel, ports } = this.context;
    const message = (count: number): string =>
      `${kernel.devices.nameOf(device)} lost ${plural(count, 'unread byte')}: its ` +
      `${ring.kind === 'dma' ? 'DMA ring' : 'receive FIFO'}, which holds ${ring.capacity}, was ` +
      `full. ${this.messages.endings.get(device)}`;
    const describe = (): Details => {
      const { situation, ...where } = this.describeReader(device);
      this.messages.endings.set(device, situation);
      const setUp = ports.setUp(port);
      return {
        message: message(1),
        fix: FIX,
        device,
        ...where,
        blame: where.blame ?? setUp,
        setUp,
      };
    };
    const finding = report.about(String(device), describe);
    report.amend(String(device), message(finding?.count ?? 1));
  }

  /** What the thread that ought to be reading is doing instead. */
  private describeReader(device: number): { situation: string } & Pick<Details, 'trail' | 'blame'> {
    const { kernel, machine } = this.context;
    const { ledger } = kernel.devices;
    const lastRead = this.state.lastRead.get(device);
    const reference = ledger.ofUser(device).at(-1) ?? ledger.of(device).at(-1);
    const opened = reference ? ` since it was opened at ${placeOf(kernel, reference.site)}` : '';
    const history = lastRead
      ? `It was last read ${formatSeconds(machine.clock.seconds - lastRead.seconds)} before.`
      : `No thread had read it${opened}.`;
    const thread = kernel.threads.at(lastRead?.thread ?? reference?.holder.id ?? 0);
    if (!thread) {
      return { situation: history };
    }
    const trail = this.trailOf(thread.address);
    const line = kernel.sites.userFrame(trail);
    const role = lastRead ? 'Its reader' : 'Its opener';
    const where = line ? ` in ${functionAt(line)}` : '';
    const situation = `${history} ${role}, thread "${thread.name}", was ${this.activity(thread)}${where}.`;
    return { situation, trail, blame: lastRead && line };
  }

  private activity({ state, waitsOn }: ThreadInfo): string {
    const { threads, scheduler } = this.context.kernel;
    if (waitsOn) {
      return waitsOn.kind === 'delay' ? `asleep (${waitsOn.text})` : `waiting on ${waitsOn.text}`;
    }
    return state === 'ready'
      ? `kept from running by thread "${threads.nameOf(scheduler.running)}"`
      : 'busy';
  }

  private trailOf(thread: number): Trail {
    const { sites, threads } = this.context.kernel;
    const frames = sites.frames(threads.savedRegisters(thread));
    return sites.trail(frames.slice(frames.findLastIndex(({ kind }) => kind === 'exception') + 1));
  }
}
