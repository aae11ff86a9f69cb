import type { Timer } from '../../machine/clock';
import { FIRST_IRQ } from '../../rtthread';
import { MS_PER_SECOND, nowMs, type Sources } from '../sources';
import { ByteLog } from './byte-log';
import { PortTracker } from './port-tracker';
import { momentNow } from './tracked-byte';

/** A byte that nobody has read for this long is reported as never read. */
export const PATIENCE_MS = 3000;
const SHORTEST_SWEEP_MS = 100;

/** Tracks the bytes of all ports. */
export class ByteTracker {
  readonly log: ByteLog;
  readonly ports: readonly PortTracker[];

  private readonly sweeper: Timer;

  constructor(private readonly sources: Sources) {
    const { machine, chip } = sources;
    this.log = new ByteLog(machine);
    this.ports = [...chip.ports.values()].map((port) => new PortTracker(sources, port, this.log));
    this.sweeper = machine.clock.timer(() => this.reportStalls());

    for (const { arrived } of this.ports) {
      arrived.on(() => this.sweeper.pending || this.sweepIn(PATIENCE_MS));
    }
    machine.exceptionEntered.on((exception) => {
      if (exception >= FIRST_IRQ) {
        this.ports.forEach((port) => port.handlerEntered(exception));
      }
    });
    machine.exceptionReturned.on((exception) => {
      for (const port of this.ports) {
        port.handlerReturned(exception);
      }
    });
    machine.didReset.on(() => {
      for (const { id } of [...this.log.underWay]) {
        this.log.lose(id, { why: 'reset' }, momentNow(sources, 'here'));
      }
    });
  }

  private sweepIn(ms: number): void {
    this.sweeper.afterSeconds(Math.max(ms, SHORTEST_SWEEP_MS) / MS_PER_SECOND);
  }

  private reportStalls(): void {
    const { machine } = this.sources;
    for (const byte of [...this.log.underWay]) {
      const dueMs = byte.arrivedMs + PATIENCE_MS;
      if (!machine.clock.hasReached(dueMs / MS_PER_SECOND)) {
        this.sweepIn(dueMs - nowMs(machine));
        return;
      }
      const tracker = this.ports.find(({ port }) => port.portName === byte.port);
      if (tracker && !byte.loss) {
        this.log.lose(byte.id, tracker.causeOfStall(byte), momentNow(this.sources, 'here'));
      }
    }
  }
}
