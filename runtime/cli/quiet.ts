import type { Lab } from '../lab';

/** Firmware that only waits is quiet after this long without output. */
const IDLE_SECONDS = 3;
/** Firmware that computes gets longer, counted in instructions since its clock may be slow. */
const BUSY_INSTRUCTIONS = 2e10;
/** Firmware that keeps using its peripherals is not computing a result. */
const BUSY_BUS_CHANGES = 2e6;
const IDLE_SHARE = 0.8;
/** A port that polls a display or a bus never falls silent, so it counts only for this long. */
const OTHER_PORTS_SECONDS = 30;

interface Mark {
  seconds: number;
  cycle: number;
  waitedCycles: number;
}

/** Tells when a run with no end of its own has nothing more to say. */
export class QuietDetector {
  private window: Mark;
  private silenceBegan = { instructions: 0, busChanges: 0 };
  /** The time of the last input, or of the console's last byte. */
  private lastExchange = 0;

  constructor(private readonly lab: Lab) {
    this.window = this.mark();
    lab.output.consoleByte.on(() => (this.lastExchange = lab.machine.clock.seconds));
  }

  /** Starts the wait again, as input does. */
  disturb(): void {
    this.lastExchange = this.lab.machine.clock.seconds;
    this.restartWait();
  }

  /** Call it after each slice of the run. */
  isQuiet(): boolean {
    const { machine, output, inputPending } = this.lab;
    const now = this.mark();
    const elapsed = now.seconds - this.window.seconds;
    const outputCounts = now.seconds - this.lastExchange < OTHER_PORTS_SECONDS;
    if (inputPending) {
      this.disturb();
    } else if (outputCounts && output.silentSeconds < elapsed) {
      this.restartWait();
    }
    if (now.seconds - this.window.seconds < IDLE_SECONDS) {
      return false;
    }
    const waited = now.waitedCycles - this.window.waitedCycles;
    const quiet =
      waited >= IDLE_SHARE * (now.cycle - this.window.cycle) ||
      machine.core.instructions - this.silenceBegan.instructions >= BUSY_INSTRUCTIONS ||
      machine.bus.changes - this.silenceBegan.busChanges >= BUSY_BUS_CHANGES;
    if (!quiet) {
      this.window = now;
    }
    return quiet;
  }

  private restartWait(): void {
    const { core, bus } = this.lab.machine;
    this.window = this.mark();
    this.silenceBegan = { instructions: core.instructions, busChanges: bus.changes };
  }

  private mark(): Mark {
    const { core, clock } = this.lab.machine;
    return { seconds: clock.seconds, cycle: core.cycle, waitedCycles: core.waitedCycles };
  }
}
