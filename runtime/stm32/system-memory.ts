import type { AccessSize } from '../cpu/core';
import type { BusDevice } from '../machine/bus';
import type { Wiring } from './wiring';

const FLASH_SIZE = 0x7e0;
const UNIQUE_ID = 0x7e8;
// Every emulated chip has the same "unique" ID, so that runs repeat.
const UNIQUE_ID_TEXT = 'RTLAB-F103-1';

/** The electronic signature (RM0008 chapter 30). The boot loader below it is not there. */
export class SystemMemory implements BusDevice {
  readonly name = 'system memory';
  readonly base = 0x1ffff000;
  readonly size = 0x800;

  // The spare bytes let an unaligned read run past the end.
  private readonly bytes = Buffer.alloc(this.size + 3, 0xff);

  constructor(private readonly wiring: Wiring) {
    this.bytes.writeUInt16LE(wiring.chip.flashBytes / 1024, FLASH_SIZE);
    this.bytes.write(UNIQUE_ID_TEXT, UNIQUE_ID);
  }

  read(offset: number, size: AccessSize): number {
    if (offset < FLASH_SIZE) {
      this.wiring.reportUnmodelled('the boot loader in system memory', this.base + offset);
    }
    return this.peek(offset, size);
  }

  write(offset: number): void {
    this.wiring.reportUnmodelled('system memory (a store)', this.base + offset);
  }

  peek(offset: number, size: AccessSize): number {
    return this.bytes.readUIntLE(offset, size);
  }
}
