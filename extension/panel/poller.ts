import type { Inspection, InspectQuery } from '../../runtime/protocol/panel';

/** No two inspections begin closer together than this. */
const BUSY_INTERVAL_MS = 100;
/** An idle firmware changes only its clock, which need not be shown so often. */
const IDLE_INTERVAL_MS = 1000;
/** How many inspections in a row must show nothing new before the firmware counts as idle. */
const QUIET_INSPECTIONS = 10;

/** What an inspection shows, apart from the passing of time. */
function substanceOf(inspection: Inspection): string {
  const { kernel, traffic, findings, follow, pins, registers, timeline } = inspection;
  const counts = findings.map(({ count }) => count);
  const objects = [kernel?.devices, kernel?.ipc, kernel?.heap];
  return JSON.stringify([
    objects,
    traffic,
    counts,
    follow,
    pins,
    registers,
    timeline?.bytesReceived,
  ]);
}

/** Keeps one view of one run up to date. A stopped run is inspected only after `refresh`. */
export class Poller {
  private query: InspectQuery = {};
  private timer: NodeJS.Timeout | undefined;
  private askedAt = -Infinity;
  private isAsking = false;
  /** Something happened after the last inspection began. */
  private isStale = false;
  private isDisposed = false;
  private substance = '';
  private quietCount = 0;

  constructor(
    private readonly inspect: (query: InspectQuery) => PromiseLike<Inspection>,
    private readonly show: (inspection: Inspection) => void,
  ) {}

  watch(query: InspectQuery): void {
    this.query = query;
    this.refresh();
  }

  /** Inspects again as soon as the rate allows. */
  refresh(): void {
    this.isStale = true;
    if (!this.isAsking) {
      this.schedule(BUSY_INTERVAL_MS);
    }
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.timer);
  }

  private schedule(intervalMs: number): void {
    clearTimeout(this.timer);
    if (!this.isDisposed) {
      const delayMs = Math.max(0, this.askedAt + intervalMs - performance.now());
      this.timer = setTimeout(() => void this.ask(), Math.ceil(delayMs));
    }
  }

  private async ask(): Promise<void> {
    this.isStale = false;
    this.isAsking = true;
    this.askedAt = performance.now();
    // A run that is still building, or is ending, refuses. Its next event brings a refresh.
    const inspection = await this.inspect(this.query).then(undefined, () => undefined);
    this.isAsking = false;
    if (inspection && !this.isDisposed) {
      const substance = substanceOf(inspection);
      this.quietCount = substance === this.substance ? this.quietCount + 1 : 0;
      this.substance = substance;
      this.show(inspection);
    }
    if (this.isStale) {
      this.schedule(BUSY_INTERVAL_MS);
    } else if (inspection?.running) {
      this.schedule(this.quietCount < QUIET_INSPECTIONS ? BUSY_INTERVAL_MS : IDLE_INTERVAL_MS);
    }
  }
}
