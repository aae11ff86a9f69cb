import type { Lab } from '../lab';
import { SerialDecoder } from '../support/serial-decoder';
import type { Connection } from './connection';
import type { Supervisor } from './control/runner';

// Firmware that prints faster than this is held back, so that no client's queue grows without end.
const BYTES_PER_MS = 512;
const BURST_BYTES = 128 * 1024;

/** Passes what the firmware prints to the client, in batches. */
export class PortOutput implements Supervisor {
  private readonly ports = new Map<string, number[]>();
  private readonly decoder = new SerialDecoder('auto');
  private printed: number[] = [];
  /** The bytes that the client is taken to be still working through, as of `backlogAt`. */
  private backlog = 0;
  private backlogAt = 0;

  /** A client that `hasTerminals` shows the ports itself, and gets only semihosting as output. */
  constructor(
    private readonly connection: Connection,
    private readonly lab: Lab,
    hasTerminals: boolean,
  ) {
    const { machine, output } = lab;
    output.transmitted.on(({ port, byte }) => {
      const bytes = this.ports.get(port) ?? [];
      this.ports.set(port, bytes);
      this.add(bytes, byte);
    });
    output.consoleMoved.on((port) => connection.event('rtlab/console', { port }));
    if (hasTerminals) {
      machine.semihostingOutput.on((bytes) => {
        if (!machine.replaying) {
          bytes.forEach((byte) => this.add(this.printed, byte));
        }
      });
    } else {
      output.consoleByte.on((byte) => this.add(this.printed, byte));
    }
  }

  get holdMs(): number {
    if (this.backlog > BURST_BYTES) {
      const now = performance.now();
      this.backlog = Math.max(0, this.backlog - (now - this.backlogAt) * BYTES_PER_MS);
      this.backlogAt = now;
    }
    return Math.max(0, this.backlog - BURST_BYTES) / BYTES_PER_MS;
  }

  flush(): void {
    for (const [port, bytes] of this.ports) {
      this.connection.event('rtlab/serial', {
        port,
        base64: Buffer.from(bytes).toString('base64'),
      });
    }
    this.ports.clear();
    const output =
      this.printed.length > 0 ? this.decoder.push(Buffer.from(this.printed)) : this.decoder.flush();
    this.printed = [];
    if (output) {
      this.connection.event('output', { category: 'stdout', output });
    }
  }

  /** Counts text that reaches the client by another way. */
  charge(length: number): void {
    this.backlog += length;
    if (this.backlog > BURST_BYTES && this.backlog - length <= BURST_BYTES) {
      this.lab.machine.requestStop();
    }
  }

  private add(batch: number[], byte: number): void {
    batch.push(byte);
    this.charge(1);
  }
}
