const KEPT_BYTES = 64 * 1024;

/** The latest bytes that a port sent, for a terminal that opens late or changes its mode. */
export class Backlog {
  // Twice what is kept, so that sliding back is rare.
  private readonly buffer = Buffer.alloc(2 * KEPT_BYTES);
  private length = 0;

  get bytes(): Buffer {
    return this.buffer.subarray(Math.max(0, this.length - KEPT_BYTES), this.length);
  }

  add(bytes: Uint8Array): void {
    const latest = bytes.subarray(-KEPT_BYTES);
    if (this.length + latest.length > this.buffer.length) {
      this.length = this.bytes.copy(this.buffer);
    }
    this.buffer.set(latest, this.length);
    this.length += latest.length;
  }

  clear(): void {
    this.length = 0;
  }
}
