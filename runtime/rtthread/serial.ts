import type { ReceiveRing } from '../protocol/kernel';
import { FLAG } from './flags';
import { type Guest, withoutThumbBit } from './guest';
import type { Fields, Layout } from './layout';

type RingContents = Omit<ReceiveRing, 'kind'>;

const FRAMEWORK_OPERATIONS = ['rt_serial_init', 'rt_serial_open'];

const DEVICE_FIELDS = ['baud_rate', 'bufsz', 'rx_bufsz', 'int_rx', 'serial_rx'] as const;
const FIFO_FIELDS = ['rb', 'buffer', 'put_index', 'get_index', 'is_full'] as const;

type SerialFields = Fields<(typeof DEVICE_FIELDS)[number]>;

function distance(from: number, to: number, size: number): number {
  return (to - from + size) % size;
}

/** An `rt_ringbuffer`, whose mirror bits tell a full ring from an empty one. */
export function readRingBuffer(layout: Layout, address: number): RingContents {
  const size = layout.read(address, 'buffer_size');
  const putIndex = layout.read(address, 'write_index');
  const getIndex = layout.read(address, 'read_index');
  const lapped = layout.read(address, 'write_mirror') !== layout.read(address, 'read_mirror');
  const count = putIndex === getIndex && lapped ? size : distance(getIndex, putIndex, size);
  const buffer = layout.read(address, 'buffer_ptr');
  return { buffer, size, capacity: size, putIndex, getIndex, count };
}

/** What the serial framework adds to a device, in each of its three generations. */
export class SerialDevices {
  private readonly operations: Set<number | undefined>;
  private deviceFields: SerialFields | undefined;
  private fifoFields: Fields<(typeof FIFO_FIELDS)[number]> | undefined;
  private inlineRing: Layout | undefined;

  constructor(private readonly guest: Guest) {
    this.operations = new Set(FRAMEWORK_OPERATIONS.map((name) => guest.symbol(name)));
  }

  /** Whether a function is one that the framework gives its devices. */
  isOperation(address: number): boolean {
    return this.operations.has(address);
  }

  baud(device: number): number {
    return this.fields.baud_rate.read(device);
  }

  /** The address of one of the driver's `rt_uart_ops`, or 0. */
  driverFunction(device: number, name: 'configure' | 'getc'): number {
    const ops = this.layout.read(device, 'ops');
    return ops === 0 ? 0 : withoutThumbBit(this.guest.struct('rt_uart_ops').read(ops, name));
  }

  /** Undefined while the device has none, or when what it points to makes no sense. */
  receiveRing(device: number, openFlag: number): ReceiveRing | undefined {
    const { int_rx: inline, serial_rx: fifo } = this.fields;
    const address = (inline.exists ? inline : fifo).read(device);
    if (address === 0) {
      return undefined;
    }
    const ring = inline.exists
      ? this.readInlineRing(address)
      : this.readFifo(device, address, openFlag);
    const { buffer, size, capacity, putIndex, getIndex, count } = ring;
    if (size === 0 || putIndex >= size || getIndex >= size || !this.guest.isRam(buffer, size)) {
      return undefined;
    }
    const kind = openFlag & FLAG.DMA_RX ? 'dma' : 'fifo';
    // Spelt out, as a spread is slow and this is read for every byte.
    return { kind, buffer, size, capacity, putIndex, getIndex, count };
  }

  /** Version 2 leaves the choice between interrupts and DMA to the driver, and no flag tells it. */
  get flagsTellMode(): boolean {
    return !this.fields.rx_bufsz.exists;
  }

  private get fields(): SerialFields {
    return (this.deviceFields ??= this.layout.pick(DEVICE_FIELDS));
  }

  private get layout(): Layout {
    return this.guest.struct('rt_serial_device');
  }

  /** RT-Thread 1.2 keeps the bytes within the struct. */
  private readInlineRing(address: number): RingContents {
    const ring = (this.inlineRing ??= this.guest.layoutOf(this.layout.typeOf('int_rx')));
    const size = ring.typeOf('buffer')?.size ?? 0;
    const putIndex = ring.read(address, 'put_index');
    const getIndex = ring.read(address, 'get_index');
    const count = distance(getIndex, putIndex, size);
    const buffer = address + ring.offsetOf('buffer');
    return { buffer, size, capacity: size - 1, putIndex, getIndex, count };
  }

  private readFifo(device: number, address: number, openFlag: number): RingContents {
    const fifo = (this.fifoFields ??= this.guest.struct('rt_serial_rx_fifo').pick(FIFO_FIELDS));
    if (fifo.rb.exists) {
      return readRingBuffer(this.guest.struct('rt_serial_rx_fifo'), address);
    }
    const size = this.fields.bufsz.read(device);
    const putIndex = fifo.put_index.read(address);
    const getIndex = fifo.get_index.read(address);
    const isFull = putIndex === getIndex && fifo.is_full.read(address) !== 0;
    // The interrupt path drops a byte as the indexes meet, even where `is_full` exists.
    const fillsUp = fifo.is_full.exists && (openFlag & FLAG.DMA_RX) !== 0;
    return {
      buffer: fifo.buffer.read(address),
      size,
      capacity: fillsUp ? size : size - 1,
      putIndex,
      getIndex,
      count: isFull ? size : distance(getIndex, putIndex, size),
    };
  }
}
