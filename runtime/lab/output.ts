import type { Timer } from '../machine/clock';
import type { Machine } from '../machine/machine';
import type { PortName } from '../protocol/hardware';
import type { Kernel } from '../rtthread';
import type { Chip, SerialPort } from '../stm32';
import { Signal } from '../support/signal';
import { Transcript } from './transcript';

// A port that transmits while the firmware is starting may not be the console that it then names.
const CONSOLE_WAIT_SECONDS = 0.25;

interface OutputState {
  console: PortName | undefined;
  firstTransmitter: PortName | undefined;
  /** The time of the last byte from any port or from semihosting. */
  lastSeconds: number;
}

export interface PortByte {
  port: PortName;
  byte: number;
}

/** Collects what the firmware prints, and works out which port is its console. */
export class Output {
  /** Each byte that a port transmits. Like the other signals here, it is silent in a replay. */
  readonly transmitted = new Signal<PortByte>();
  /** Each byte of the console port, and of semihosting. */
  readonly consoleByte = new Signal<number>();
  readonly consoleMoved = new Signal<PortName>();
  /** The same bytes as `consoleByte`. */
  readonly consoleTranscript: Transcript;

  private readonly machine: Machine;
  private readonly transcripts = new Map<PortName, Transcript>();
  private readonly state: OutputState;
  private readonly giveUpWaiting: Timer;

  constructor(
    private readonly chip: Chip,
    private readonly kernel: Kernel,
    private readonly forcedConsole: PortName | undefined,
    private readonly namesConsole: boolean,
  ) {
    const { machine } = chip;
    this.machine = machine;
    this.state = machine.state.add<OutputState>('output', {
      console: forcedConsole,
      firstTransmitter: undefined,
      lastSeconds: 0,
    });
    this.consoleTranscript = new Transcript(machine.state, 'console');
    this.giveUpWaiting = machine.clock.timer(() => this.settleConsole());
    for (const [name, port] of chip.ports) {
      this.transcripts.set(name, new Transcript(machine.state, name));
      port.farEnd.received.on((byte) => this.hear(name, byte));
    }
    machine.semihostingOutput.on((bytes) => bytes.forEach((byte) => this.print(byte)));
  }

  /** The port that was asked for, else the firmware's console device, else the first to transmit. */
  get console(): PortName | undefined {
    return this.forcedConsole ?? this.kernel.devices.consolePort() ?? this.state.console;
  }

  /** How long ago the firmware last printed anything, or else started. */
  get silentSeconds(): number {
    return this.machine.clock.seconds - this.state.lastSeconds;
  }

  /** While the console is not known, the port that most boards use for it stands in. */
  portOrConsole(name: PortName | undefined): SerialPort {
    return this.chip.port(name ?? this.console ?? 'usart1');
  }

  transcript(port: PortName): Transcript {
    const transcript = this.transcripts.get(port);
    if (!transcript) {
      throw new Error(`The chip has no ${port}.`);
    }
    return transcript;
  }

  /** Stops waiting for the firmware to name its console. A run that ends early calls this. */
  settleConsole(): void {
    this.moveConsole(this.console ?? this.state.firstTransmitter);
  }

  private hear(port: PortName, byte: number): void {
    const { state } = this;
    if (!state.firstTransmitter) {
      state.firstTransmitter = port;
      this.giveUpWaiting.afterSeconds(CONSOLE_WAIT_SECONDS);
    }
    this.moveConsole(this.console ?? (this.namesConsole ? undefined : state.firstTransmitter));
    this.transcript(port).append(byte);
    state.lastSeconds = this.machine.clock.seconds;
    if (!this.machine.replaying) {
      this.transmitted.emit({ port, byte });
    }
    if (port === state.console) {
      this.print(byte);
    }
  }

  private moveConsole(port: PortName | undefined): void {
    const previous = this.state.console;
    if (!port || port === previous) {
      return;
    }
    this.state.console = port;
    if (!this.machine.replaying) {
      this.consoleMoved.emit(port);
    }
    if (!previous) {
      for (const byte of this.transcript(port).from(0)) {
        this.print(byte);
      }
    }
  }

  private print(byte: number): void {
    this.state.lastSeconds = this.machine.clock.seconds;
    this.consoleTranscript.append(byte);
    if (!this.machine.replaying) {
      this.consoleByte.emit(byte);
    }
  }
}
