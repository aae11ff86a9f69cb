import type { MemoryWatch, WatchedAccess } from '../../machine/watches';
import { nowMs, type Sources } from '../sources';

export interface Area {
  readonly address: number;
  readonly size: number;
}

/** Where a driver that has no known ring was seen to store bytes, and by which instruction. */
interface OwnBuffer extends Area {
  readonly storePc: number;
}

interface BuffersState {
  ring: Area | undefined;
  /** Several, where a driver gives its DMA channel one buffer after another. */
  dma: Area[];
  own: OwnBuffer[];
  isSearching: boolean;
  searches: number;
  lastSearchMs: number;
}

const SP = 13;
/** A push writes below the stack pointer that it began with. */
const LARGEST_PUSH = 64;
const MOST_BUFFERS = 4;
/** Around a store into the heap or into a huge object, this much is taken for the buffer. */
const UNKNOWN_BUFFER_REACH = 256;
const LARGEST_OWN_BUFFER = 8192;
// Watching all RAM takes about a millisecond to set up, so searches that find nothing become rare.
const EAGER_SEARCHES = 8;
const LATER_SEARCH_INTERVAL_MS = 1000;

export function contains(area: Area | undefined, address: number): boolean {
  return area !== undefined && address >= area.address && address < area.address + area.size;
}

export function isSameArea(left: Area | undefined, right: Area | undefined): boolean {
  return left?.address === right?.address && left?.size === right?.size;
}

/**
 * Watches the RAM in which one port's bytes wait: the serial framework's ring, the target of its
 * DMA, or a driver's own buffer. That last is found by watching all RAM while a handler holds a
 * byte, for a store of that value.
 */
export class Buffers {
  private readonly state: BuffersState;
  private readonly watch: MemoryWatch;
  private watched = '';

  constructor(
    private readonly sources: Sources,
    name: string,
    listener: (access: WatchedAccess) => void,
  ) {
    const { machine } = sources;
    const fresh = (): BuffersState => ({
      ring: undefined,
      dma: [],
      own: [],
      isSearching: false,
      searches: 0,
      lastSearchMs: 0,
    });
    this.state = machine.state.add(name, fresh());
    this.watch = machine.watches.create(listener);
    machine.state.restored.on(() => this.rewatch());
    machine.didReset.on(() => this.change(fresh()));
  }

  get ring(): Area | undefined {
    return this.state.ring;
  }

  /** What was learnt under another ring, or under none, no longer holds. */
  useRing(ring: Area | undefined): void {
    this.change({ ring, dma: [], own: [] });
  }

  /** Makes sure that the address at which DMA has stored a byte is watched. */
  coverDma(address: number, target: Area): void {
    const { ring, dma } = this.state;
    if (!contains(ring, address) && !dma.some((area) => contains(area, address))) {
      this.change({ dma: [...dma, target].slice(-MOST_BUFFERS) });
    }
  }

  /** Looks for the next store of a byte anywhere in RAM, unless it has looked too often. */
  beginSearch(): void {
    const { isSearching, searches, lastSearchMs } = this.state;
    const now = nowMs(this.sources.machine);
    const isDue = searches < EAGER_SEARCHES || now - lastSearchMs >= LATER_SEARCH_INTERVAL_MS;
    if (isDue && !isSearching) {
      this.change({ isSearching: true, searches: searches + 1, lastSearchMs: now });
    }
  }

  endSearch(): void {
    if (this.state.isSearching) {
      this.change({ isSearching: false });
    }
  }

  /** The driver's own buffer, if this store of a byte's value is one that puts the byte there. */
  ownBufferFor(store: WatchedAccess): Area | undefined {
    const { pc } = this.sources.machine.core;
    const { own, isSearching } = this.state;
    const known = own.find((buffer) => buffer.storePc === pc && contains(buffer, store.address));
    // An index or a nesting count that steps onto the byte's value is a coincidence.
    const isCounter = Math.abs(store.value - store.previous) === 1;
    if (known || !isSearching || isCounter || this.isOnHandlerStack(store.address)) {
      return known;
    }
    const found = Object.freeze({ ...this.objectAround(store.address), storePc: pc });
    this.change({ own: [...own, found].slice(-MOST_BUFFERS) });
    return found;
  }

  private change(changes: Partial<BuffersState>): void {
    Object.assign(this.state, changes);
    this.rewatch();
  }

  private isOnHandlerStack(address: number): boolean {
    const { core, memory } = this.sources.machine;
    const top = memory.peek(core.vectorTable, 4) ?? 0;
    return address >= core.register(SP) - LARGEST_PUSH && address < top;
  }

  private objectAround(address: number): Area {
    const { debugInfo, kernel, machine } = this.sources;
    const object = kernel.heap.blockAt(address) ?? debugInfo.symbols.at(address);
    if (object && object.size <= LARGEST_OWN_BUFFER && contains(object, address)) {
      return { address: object.address, size: object.size };
    }
    const region = machine.bus.regionAt(address);
    const start = Math.max(address - UNKNOWN_BUFFER_REACH, region?.base ?? 0);
    const end = Math.min(
      address + UNKNOWN_BUFFER_REACH,
      region ? region.base + region.bytes.length : 0,
    );
    return { address: start, size: end - start };
  }

  private rewatch(): void {
    const { ring, dma, own, isSearching } = this.state;
    const areas = [ring, ...dma, ...own].filter((area) => area !== undefined);
    const wanted = JSON.stringify([areas, isSearching]);
    if (wanted === this.watched) {
      return;
    }
    this.watched = wanted;
    this.watch.clear();
    areas.forEach(({ address, size }) => this.watch.add(address, size, 'access'));
    const sram = this.sources.machine.bus.regions.find(({ writable }) => writable);
    if (isSearching && sram) {
      this.watch.add(sram.base, sram.bytes.length, 'write');
    }
  }
}
