import type { I2cPart } from 'rt-driver-lab';

const TEMPERATURE = 0;
const CONFIGURATION = 1;
const SHUTDOWN = 0x01;

/** An LM75 temperature sensor, as far as its temperature and configuration registers. */
export class Lm75 implements I2cPart {
  readonly address = 0x48;
  /** All that changes is here, so that snapshots include it. */
  readonly state = { celsius: 25, pointer: TEMPERATURE, configuration: 0, transferred: 0 };

  get shutDown(): boolean {
    return (this.state.configuration & SHUTDOWN) !== 0;
  }

  start(): void {
    this.state.transferred = 0;
  }

  /** The first byte of a write chooses the register. */
  write(byte: number): void {
    const { state } = this;
    if (state.transferred++ === 0) {
      state.pointer = byte;
    } else if (state.pointer === CONFIGURATION) {
      state.configuration = byte;
    }
  }

  read(): number {
    const { state } = this;
    if (state.pointer === CONFIGURATION) {
      return state.configuration;
    }
    // Half degrees in two's complement, in the top nine bits of sixteen.
    const word = Math.round(state.celsius * 2) << 7;
    return (state.transferred++ % 2 === 0 ? word >> 8 : word) & 0xff;
  }
}
