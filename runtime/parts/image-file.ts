import { closeSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { UserError } from '../support/errors';
import { fileErrorCause } from '../support/files';

/** The size of an image file. Throws UserError unless it is a regular file. */
export function imageSize(path: string): number {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) {
      throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    }
    return stats.size;
  } catch (error) {
    throw new UserError(`Cannot read the image ${path}: ${fileErrorCause(error)}.`);
  }
}

/**
 * A raw image on the host. It is never truncated or replaced, and each block goes in place with one
 * aligned write, so a process that is killed leaves every block either old or new.
 */
export class ImageFile {
  private descriptor: number | undefined;

  constructor(
    private readonly path: string,
    readonly writable: boolean,
  ) {
    this.attempt(writable ? 'write to' : 'read', () => undefined);
  }

  /** Past the end of the file, `into` is left as it is. */
  read(position: number, into: Uint8Array): void {
    this.attempt('read', (file) => readSync(file, into, 0, into.length, position));
  }

  write(position: number, bytes: Uint8Array): void {
    this.attempt('write to', (file) => writeSync(file, bytes, 0, bytes.length, position));
  }

  close(): void {
    if (this.descriptor !== undefined) {
      closeSync(this.descriptor);
      this.descriptor = undefined;
    }
  }

  private attempt(verb: string, action: (descriptor: number) => unknown): void {
    try {
      this.descriptor ??= openSync(this.path, this.writable ? 'r+' : 'r');
      action(this.descriptor);
    } catch (error) {
      throw new UserError(`Cannot ${verb} the image ${this.path}: ${fileErrorCause(error)}.`);
    }
  }
}
