import type { DeviceOperation, ReceiveRing } from '../protocol/kernel';
import { type Guest, withoutThumbBit } from './guest';
import type { Fields, Layout } from './layout';
import type { Objects } from './objects';
import { SerialDevices } from './serial';

const CLASS_PREFIX = 'RT_Device_Class_';
// prettier-ignore
const FIELDS = [
  'flag', 'open_flag', 'ref_count', 'rx_indicate', 'user_data', 'ops',
  'init', 'open', 'close', 'read', 'write', 'control',
] as const;

/** Single facts about a device, by its address. Each is cheap enough for every call or byte. */
export class DeviceFields {
  readonly serial: SerialDevices;

  private picked: Fields<(typeof FIELDS)[number]> | undefined;

  constructor(
    protected readonly guest: Guest,
    protected readonly objects: Objects,
  ) {
    this.serial = new SerialDevices(guest);
  }

  /** Whether the image describes `struct rt_device`, down to its last field. */
  get isDescribed(): boolean {
    return this.fields.ref_count.exists && this.fields.user_data.exists;
  }

  nameOf(device: number): string {
    return this.objects.nameOf(device);
  }

  /** The class without its prefix, such as `Char`. */
  typeOf(device: number): string {
    const value = this.layout.read(device, 'type');
    const type = this.layout.typeOf('type');
    const enumerators = type?.kind === 'enum' ? type.enumerators : [];
    const name = enumerators.find((enumerator) => enumerator.value === value)?.name;
    return name?.replace(CLASS_PREFIX, '') ?? 'Unknown';
  }

  flag(device: number): number {
    return this.fields.flag.read(device);
  }

  openFlag(device: number): number {
    return this.fields.open_flag.read(device);
  }

  refCount(device: number): number {
    return this.fields.ref_count.read(device);
  }

  /** The address of the function, or 0. */
  rxIndicate(device: number): number {
    return withoutThumbBit(this.fields.rx_indicate.read(device));
  }

  /** The address of the driver's function, or 0. */
  operation(device: number, name: DeviceOperation): number {
    const field = this.fields[name];
    if (field.exists) {
      return withoutThumbBit(field.read(device));
    }
    const table = this.fields.ops.read(device);
    return table === 0 ? 0 : withoutThumbBit(this.guest.struct('rt_device_ops').read(table, name));
  }

  /** Whether the serial framework serves it, so that it is a `struct rt_serial_device`. */
  isSerial(device: number): boolean {
    return (
      this.serial.isOperation(this.operation(device, 'init')) ||
      this.serial.isOperation(this.operation(device, 'open'))
    );
  }

  receiveRing(device: number): ReceiveRing | undefined {
    return this.isSerial(device)
      ? this.serial.receiveRing(device, this.openFlag(device))
      : undefined;
  }

  private get fields(): Fields<(typeof FIELDS)[number]> {
    return (this.picked ??= this.layout.pick(FIELDS));
  }

  protected get layout(): Layout {
    return this.guest.struct('rt_device');
  }
}
