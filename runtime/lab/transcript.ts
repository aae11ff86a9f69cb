import type { StateRegistry } from '../machine/state';
import { MEGABYTE } from '../support/files';

const CHUNK_BYTES = 512;
/** A transcript keeps at least this much, and at most twice this much. */
const KEPT_BYTES = 4 * MEGABYTE;

/** Chunks are frozen and linked backwards, so that snapshots share them. */
interface Chunk {
  readonly start: number;
  readonly bytes: Uint8Array;
  readonly previous: Chunk | undefined;
}

interface TranscriptState {
  start: number;
  end: number;
  newest: Chunk | undefined;
  /** The bytes after the newest chunk. */
  tail: Uint8Array;
}

/** All that came out of a port. It rewinds with the machine. Offsets count from the first byte. */
export class Transcript {
  private readonly state: TranscriptState;

  constructor(registry: StateRegistry, name: string) {
    const tail = new Uint8Array(CHUNK_BYTES);
    this.state = registry.add(`${name} transcript`, { start: 0, end: 0, newest: undefined, tail });
  }

  /** The offset of the oldest byte still kept. */
  get start(): number {
    return this.state.start;
  }

  get end(): number {
    return this.state.end;
  }

  append(byte: number): void {
    const { state } = this;
    state.tail[state.end++ % CHUNK_BYTES] = byte;
    if (state.end % CHUNK_BYTES !== 0) {
      return;
    }
    const start = state.end - CHUNK_BYTES;
    state.newest = Object.freeze({ start, bytes: state.tail.slice(), previous: state.newest });
    if (state.end - state.start >= 2 * KEPT_BYTES) {
      this.dropOldest();
    }
  }

  /** The bytes kept from an offset on. */
  from(offset: number): Uint8Array {
    const { end, tail } = this.state;
    const chunks = this.chunksFrom(offset);
    const tailStart = end - (end % CHUNK_BYTES);
    const pieces = [...chunks.map(({ bytes }) => bytes), tail.subarray(0, end - tailStart)];
    return Buffer.concat(pieces).subarray(Math.max(0, offset - (chunks[0]?.start ?? tailStart)));
  }

  private chunksFrom(offset: number): Chunk[] {
    const chunks: Chunk[] = [];
    let chunk = this.state.newest;
    while (chunk && chunk.start + CHUNK_BYTES > offset) {
      chunks.push(chunk);
      chunk = chunk.previous;
    }
    return chunks.reverse();
  }

  private dropOldest(): void {
    const { state } = this;
    state.start = state.end - KEPT_BYTES;
    const kept = this.chunksFrom(state.start);
    state.newest = undefined;
    for (const { start, bytes } of kept) {
      state.newest = Object.freeze({ start, bytes, previous: state.newest });
    }
  }
}
