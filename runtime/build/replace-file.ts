import { randomUUID } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';

/** Writes a file so that a reader, or a kill, never finds it half written. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  const partial = `${file}.${randomUUID()}.tmp`;
  try {
    writeFileSync(partial, content);
    renameSync(partial, file);
  } finally {
    rmSync(partial, { force: true });
  }
}
