import { MEGABYTE } from '../support/files';
import type { Machine } from './machine';
import type { Snapshot } from './state';

export const DEFAULT_HISTORY_BYTES = 256 * MEGABYTE;

// Replaying this much takes some tens of milliseconds on busy firmware.
const CHECKPOINT_INTERVAL = 2_000_000;
// Skipped waiting replays this much faster than work, at the least.
const WAITING_DISCOUNT = 16;
// Thinning sorts through every checkpoint, so their number is bounded as well as their size.
const MOST_CHECKPOINTS = 2048;
// Thinning frees this share at a time, so that it runs seldom.
const THINNING_SHARE = 0.1;

interface Checkpoint {
  readonly cycle: number;
  readonly snapshot: Snapshot;
}

/** Checkpoints of the run, from which any earlier position is reached by replay. */
export class History {
  private checkpoints: Checkpoint[] = [];
  /** How many checkpoints share each page of memory. */
  private readonly pageUses = new Map<Uint8Array, number>();
  private readonly tableUses = new Map<readonly Uint8Array[], number>();
  private usedBytes = 0;
  /** The core's count of waited cycles at the last checkpoint taken or restored. */
  private waitedBefore = 0;

  /** Begins at the machine's present position, which is never forgotten. */
  constructor(
    private readonly machine: Machine,
    private readonly capBytes = DEFAULT_HISTORY_BYTES,
  ) {
    machine.futureDropped.on(() => this.keepOnly(({ cycle }) => cycle <= machine.core.cycle));
    this.checkpoint();
  }

  /** The earliest position that can be reached. */
  get start(): number {
    return this.checkpoints[0].cycle;
  }

  /** Roughly the memory that the checkpoints take. */
  get bytes(): number {
    return this.usedBytes;
  }

  /** The cycle of the last checkpoint before a cycle: where a search backwards replays from. */
  checkpointBefore(cycle: number): number | undefined {
    return this.checkpoints.findLast((checkpoint) => checkpoint.cycle < cycle)?.cycle;
  }

  /** Takes a checkpoint if the last one is far enough behind. Call it between runs. */
  record(): void {
    const { cycle, waitedCycles } = this.machine.core;
    const distance = cycle - this.checkpoints[this.indexAt(cycle)].cycle;
    const waited = Math.min(distance, waitedCycles - this.waitedBefore);
    if (distance - waited + waited / WAITING_DISCOUNT >= CHECKPOINT_INTERVAL) {
      this.checkpoint();
    }
  }

  /** Takes a checkpoint here, whether in the present or the past. */
  checkpoint(): void {
    const { cycle, waitedCycles } = this.machine.core;
    this.waitedBefore = waitedCycles;
    const index = this.indexAt(cycle);
    if (this.checkpoints[index]?.cycle === cycle) {
      return;
    }
    const checkpoint = { cycle, snapshot: this.machine.state.capture() };
    this.checkpoints.splice(index + 1, 0, checkpoint);
    this.account(checkpoint, 1);
    while (this.isOverCap() && this.checkpoints.length > 2) {
      this.thin();
    }
  }

  /**
   * Moves to the first position at or after a cycle, within the recorded run. Breakpoints and stop
   * requests on the way are ignored; observers hear the replay.
   */
  seek(cycle: number): void {
    const { machine } = this;
    const target = Math.min(Math.max(cycle, this.start), machine.frontier);
    const nearest = this.checkpoints[this.indexAt(target)];
    if (target < machine.core.cycle || nearest.cycle > machine.core.cycle) {
      machine.restore(nearest.snapshot);
      this.waitedBefore = machine.core.waitedCycles;
    }
    while (machine.core.cycle < target && !machine.core.halt) {
      // Halving the distance leaves checkpoints that make the next step back from here quick.
      const distance = target - machine.core.cycle;
      const stage = distance > CHECKPOINT_INTERVAL ? target - Math.floor(distance / 2) : target;
      while (machine.core.cycle < stage && !machine.core.halt) {
        machine.run(stage);
      }
      this.record();
    }
  }

  private indexAt(cycle: number): number {
    return this.checkpoints.findLastIndex((checkpoint) => checkpoint.cycle <= cycle);
  }

  private isOverCap(): boolean {
    return this.usedBytes > this.capBytes || this.checkpoints.length > MOST_CHECKPOINTS;
  }

  /** Drops the checkpoints whose loss leaves the smallest gap for their distance from here. */
  private thin(): void {
    const all = this.checkpoints;
    const now = this.machine.core.cycle;
    const candidates: { checkpoint: Checkpoint; cost: number }[] = [];
    // Every other one, so that no two neighbours go at once.
    for (let index = 1; index < all.length - 1; index += 2) {
      const gap = all[index + 1].cycle - all[index - 1].cycle;
      const age = Math.abs(now - all[index].cycle) + 1;
      candidates.push({ checkpoint: all[index], cost: gap / age });
    }
    candidates.sort((left, right) => left.cost - right.cost);
    const cheapest = candidates.slice(0, Math.ceil(all.length * THINNING_SHARE));
    const dropped = new Set(cheapest.map(({ checkpoint }) => checkpoint));
    this.keepOnly((checkpoint) => !dropped.has(checkpoint));
  }

  private keepOnly(keep: (checkpoint: Checkpoint) => boolean): void {
    for (const checkpoint of this.checkpoints.filter((candidate) => !keep(candidate))) {
      this.account(checkpoint, -1);
    }
    this.checkpoints = this.checkpoints.filter(keep);
  }

  private account({ snapshot }: Checkpoint, change: 1 | -1): void {
    this.usedBytes += change * snapshot.objectBytes;
    for (const table of snapshot.memories.values()) {
      if (!countUse(this.tableUses, table, change)) {
        continue;
      }
      for (const page of table) {
        if (countUse(this.pageUses, page, change)) {
          this.usedBytes += change * page.length;
        }
      }
    }
  }
}

/** Adjusts a use count, and tells whether that was the first use or the last. */
function countUse<T>(uses: Map<T, number>, item: T, change: 1 | -1): boolean {
  const count = (uses.get(item) ?? 0) + change;
  if (count === 0) {
    uses.delete(item);
  } else {
    uses.set(item, count);
  }
  return count === (change === 1 ? 1 : 0);
}
