import type { Machine } from '../machine/machine';
import type { ImageFile } from './image-file';

/** Frozen, so that snapshots share it. Nobody changes its bytes. */
interface Block {
  readonly bytes: Uint8Array;
}
type Group = readonly (Block | undefined)[];

interface StorageOptions {
  name: string;
  blockBytes: number;
  /** What a byte reads as until it is written, where there is no image. */
  blank: number;
  image?: ImageFile;
}

// Written blocks are held in frozen groups, so a snapshot copies one entry for each group.
const GROUP_BLOCKS = 256;

/** The contents of a memory part: an image file or blank bytes, and the writes over them. */
export class Storage {
  private readonly state: { groups: Map<number, Group> };
  /** For each block that the file has taken: what it first held, and what it holds now. */
  private readonly onHost = new Map<number, { original: Block; current: Block }>();
  private readonly blank: Block;

  constructor(
    private readonly machine: Machine,
    private readonly options: StorageOptions,
  ) {
    this.state = machine.state.add(`${options.name} contents`, { groups: new Map() });
    this.blank = Object.freeze({ bytes: new Uint8Array(options.blockBytes).fill(options.blank) });
    // The writes of a future that will not happen must leave the file too.
    machine.futureDropped.on(() => this.onHost.forEach((_, index) => this.writeToHost(index)));
  }

  /** The caller must not change the bytes. */
  read(index: number): Uint8Array {
    return this.blockAt(index).bytes;
  }

  write(index: number, bytes: ArrayLike<number>): void {
    this.put(index, Object.freeze({ bytes: Uint8Array.from(bytes) }));
  }

  erase(first: number, count: number): void {
    for (let index = first; index < first + count; index++) {
      if (this.blockAt(index) !== this.blank) {
        this.put(index, this.blank);
      }
    }
  }

  private blockAt(index: number): Block {
    const group = this.state.groups.get(Math.floor(index / GROUP_BLOCKS));
    return group?.[index % GROUP_BLOCKS] ?? this.original(index);
  }

  private original(index: number): Block {
    const { image, blockBytes } = this.options;
    const kept = this.onHost.get(index)?.original;
    if (kept || !image) {
      return kept ?? this.blank;
    }
    const bytes = this.blank.bytes.slice();
    image.read(index * blockBytes, bytes);
    return { bytes };
  }

  private put(index: number, block: Block): void {
    const { groups } = this.state;
    const number = Math.floor(index / GROUP_BLOCKS);
    const group = [...(groups.get(number) ?? [])];
    group[index % GROUP_BLOCKS] = block;
    groups.set(number, Object.freeze(group));
    if (this.options.image?.writable && !this.machine.replaying) {
      this.writeToHost(index);
    }
  }

  private writeToHost(index: number): void {
    const original = this.original(index);
    const held = this.onHost.get(index)?.current ?? original;
    const current = this.blockAt(index);
    this.onHost.set(index, { original, current });
    if (Buffer.compare(held.bytes, current.bytes) !== 0) {
      this.options.image?.write(index * this.options.blockBytes, current.bytes);
    }
  }
}
