import {
  type Core,
  type MemoryAccess,
  type MemoryRegion,
  WATCH_READ,
  WATCH_WRITE,
} from '../cpu/core';
import type { Bus } from './bus';

export type WatchKind = 'read' | 'write' | 'access';

export interface WatchedAccess extends MemoryAccess {
  /** The bus master, such as `DMA1 channel 5`, when it is not the core. */
  master?: string;
}

/** A set of watched RAM bytes. It is not state: rebuild it on `state.restored` if it must rewind. */
export interface MemoryWatch {
  /** Returns false, and watches nothing, if the range is not within one RAM. */
  add(address: number, length: number, kind: WatchKind): boolean;
  remove(address: number, length: number): void;
  clear(): void;
}

interface Watcher {
  listener: (access: WatchedAccess) => void;
  flags: Map<MemoryRegion, Uint8Array>;
}

const FLAGS: Record<WatchKind, number> = {
  read: WATCH_READ,
  write: WATCH_WRITE,
  access: WATCH_READ | WATCH_WRITE,
};

/** Shares the core's per-byte watch flags among any number of observers. */
export class Watches {
  private readonly watchers: Watcher[] = [];

  constructor(
    private readonly core: Core,
    private readonly bus: Bus,
  ) {}

  create(listener: Watcher['listener']): MemoryWatch {
    const watcher: Watcher = { listener, flags: new Map() };
    this.watchers.push(watcher);
    return {
      add: (address, length, kind) => this.mark(watcher, address, length, FLAGS[kind]),
      remove: (address, length) => void this.mark(watcher, address, length, 0),
      clear: () => {
        const regions = [...watcher.flags.keys()];
        watcher.flags.clear();
        regions.forEach((region) => this.publish(region, 0, region.bytes.length));
      },
    };
  }

  /** Tells each watcher whose bytes the access touches. */
  dispatch(access: WatchedAccess): void {
    const region = this.bus.regionAt(access.address);
    if (!region) {
      return;
    }
    const wanted = access.write ? WATCH_WRITE : WATCH_READ;
    const start = access.address - region.base;
    for (const { listener, flags } of this.watchers) {
      const bytes = flags.get(region);
      let found = 0;
      for (let offset = start; bytes && offset < start + access.size; offset++) {
        found |= bytes[offset];
      }
      if (found & wanted) {
        listener(access);
      }
    }
  }

  private mark(watcher: Watcher, address: number, length: number, flags: number): boolean {
    const region = this.bus.regionAt(address, length);
    if (!region?.writable || length <= 0) {
      return false;
    }
    const bytes = watcher.flags.get(region) ?? new Uint8Array(region.bytes.length);
    watcher.flags.set(region, bytes);
    const start = address - region.base;
    for (let offset = start; offset < start + length; offset++) {
      bytes[offset] = flags === 0 ? 0 : bytes[offset] | flags;
    }
    this.publish(region, start, length);
    return true;
  }

  private publish(region: MemoryRegion, start: number, length: number): void {
    const union = new Uint8Array(length);
    for (const watcher of this.watchers) {
      const bytes = watcher.flags.get(region);
      for (let index = 0; bytes && index < length; index++) {
        union[index] |= bytes[start + index];
      }
    }
    this.core.setWatchFlags(region.base + start, union);
  }
}
