/** How the SPI and I2C controllers reach whatever the board puts on their wires. */

export interface SpiWires {
  /** Shifts a byte out, most significant bit first, and returns the byte shifted in. */
  exchange(byte: number): number;
}

export interface I2cWires {
  /** A start condition and an address byte. Returns whether it was acknowledged. */
  start(address: number, read: boolean): boolean;
  /** Returns whether the byte was acknowledged. */
  write(byte: number): boolean;
  read(): number;
  stop(): void;
}

/** What a data line reads while nothing drives it. */
export const IDLE_BYTE = 0xff;
