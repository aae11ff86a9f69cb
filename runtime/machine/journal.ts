import type { Machine } from './machine';

/**
 * A bounded log that rewinds with the machine at no cost to snapshots: only its length is state.
 * Entries never change once added, and a replay must add the same ones again.
 */
export class Journal<T> {
  private readonly ring: T[] = [];
  private readonly state: { end: number };
  /** One past the newest entry of any position visited in this future. */
  private written = 0;
  private oldest = 0;

  constructor(
    machine: Machine,
    name: string,
    private readonly capacity: number,
  ) {
    this.state = machine.state.add(name, { end: 0 });
    machine.futureDropped.on(() => {
      this.written = this.state.end;
      this.oldest = Math.min(this.oldest, this.written);
    });
  }

  /** The index of the oldest entry still held. */
  get start(): number {
    return Math.min(this.oldest, this.end);
  }

  /** How many entries were added up to the present position. */
  get end(): number {
    return this.state.end;
  }

  add(entry: T): void {
    const index = this.state.end++;
    if (index < this.written) {
      return;
    }
    if (index > this.written) {
      this.oldest = index;
    }
    this.ring[index % this.capacity] = entry;
    this.written = index + 1;
    this.oldest = Math.max(this.oldest, this.written - this.capacity);
  }

  at(index: number): T | undefined {
    const held = index >= this.oldest && index < Math.min(this.end, this.written);
    return held ? this.ring[index % this.capacity] : undefined;
  }

  /** The entries held from index `from` up to, and not including, `to`. */
  slice(from = 0, to = this.end): T[] {
    const entries: T[] = [];
    const end = Math.min(to, this.end, this.written);
    for (let index = Math.max(from, this.oldest); index < end; index++) {
      entries.push(this.ring[index % this.capacity]);
    }
    return entries;
  }
}
