const KEPT_BYTES = 64 * 1024;

/** The latest bytes that a port sent, for a terminal that opens late or changes its mode. */
export class Backlog {
  bytes: Buffer = Buffer.alloc(0);

  add(bytes: Uint8Array): void {
    this.bytes = Buffer.concat([this.bytes, bytes]).subarray(-KEPT_BYTES);
  }

  clear(): void {
    this.bytes = Buffer.alloc(0);
  }
}
