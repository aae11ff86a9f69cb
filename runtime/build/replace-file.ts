import { randomUUID } from 'node:crypto';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/** Writes a file so that a reader, or a kill, never finds it half written. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  // Renaming would put a plain file in the place of a device or a pipe.
  if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) {
    writeFileSync(file, content);
    return;
  }
  const partial = `${file}.${randomUUID()}.tmp`;
  try {
    writeFileSync(partial, content);
    renameSync(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}
