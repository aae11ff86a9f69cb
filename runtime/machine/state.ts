import { Signal } from '../support/signal';
import { PlainDataCopier, restoreInPlace } from './plain-data';

const PAGE_SIZE = 4096;

type Pages = readonly Uint8Array[];

export interface Snapshot {
  readonly objects: ReadonlyMap<string, object>;
  /** Pages that did not change are shared with earlier snapshots. */
  readonly memories: ReadonlyMap<string, Pages>;
  /** Roughly what `objects` takes. */
  readonly objectBytes: number;
}

interface PagedMemory {
  /** Views of the live memory. */
  live: Pages;
  /** The pages of the snapshot last taken or restored. */
  saved: Pages;
  owner: MemoryOwner;
  /** The owner's version when `saved` was last the same as `live`. */
  versionSaved?: number;
}

interface MemoryOwner {
  /** Hears of each page that a restore rewrites. */
  changed?(offset: number, length: number): void;
  /** Grows with every write, while all are known. Pages are then compared only after one. */
  version?(): number | undefined;
}

function samePage(left: Uint8Array, right: Uint8Array | undefined): boolean {
  return right !== undefined && Buffer.compare(left, right) === 0;
}

/** Holds everything that changes as the machine runs, so that a snapshot can miss nothing. */
export class StateRegistry {
  /** Rebuild here whatever is derived from state: watches, caches, stack limits. */
  readonly restored = new Signal();

  private readonly objects = new Map<string, object>();
  private readonly initial = new Map<string, object>();
  private readonly memories = new Map<string, PagedMemory>();

  /**
   * Registers an object of plain data and returns it. A restore keeps the identity of the object
   * and of its typed-array fields; anything deeper is replaced, so hold no reference into it.
   */
  add<T extends object>(name: string, state: T): T {
    if (this.objects.has(name)) {
      throw new Error(`State "${name}" is registered twice.`);
    }
    this.objects.set(name, state);
    this.initial.set(name, new PlainDataCopier().copy(state));
    return state;
  }

  /** Registers a large array. */
  addMemory(name: string, bytes: Uint8Array, owner: MemoryOwner = {}): Uint8Array {
    const live: Uint8Array[] = [];
    for (let offset = 0; offset < bytes.length; offset += PAGE_SIZE) {
      live.push(bytes.subarray(offset, offset + PAGE_SIZE));
    }
    this.memories.set(name, { live, saved: [], owner });
    return bytes;
  }

  capture(): Snapshot {
    const copier = new PlainDataCopier();
    const objects = new Map<string, object>();
    for (const [name, state] of this.objects) {
      objects.set(name, copier.copy(state));
    }
    const memories = new Map<string, Pages>();
    for (const [name, memory] of this.memories) {
      const { live, saved } = memory;
      const version = memory.owner.version?.();
      const mayDiffer = version === undefined || version !== memory.versionSaved;
      memory.versionSaved = version;
      if (mayDiffer && !live.every((page, index) => samePage(page, saved[index]))) {
        memory.saved = live.map((page, index) =>
          samePage(page, saved[index]) ? saved[index] : new Uint8Array(page),
        );
      }
      memories.set(name, memory.saved);
    }
    return { objects, memories, objectBytes: copier.bytes };
  }

  restore(snapshot: Snapshot): void {
    for (const [name, state] of this.objects) {
      // State that was added after the snapshot goes back to how it began.
      restoreInPlace(state, snapshot.objects.get(name) ?? this.initial.get(name) ?? state);
    }
    for (const [name, memory] of this.memories) {
      memory.saved = snapshot.memories.get(name) ?? [];
      memory.versionSaved = undefined;
      memory.saved.forEach((page, index) => {
        if (!samePage(page, memory.live[index])) {
          memory.live[index].set(page);
          memory.owner.changed?.(index * PAGE_SIZE, page.length);
        }
      });
    }
    this.restored.emit();
  }
}
