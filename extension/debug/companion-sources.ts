import { existsSync } from 'node:fs';
import path from 'node:path';
import { readUserText, resolveUserPath } from '../../runtime/support/files';

const LOCAL_INCLUDE = /^[ \t]*#[ \t]*include[ \t]*"([^"\n]+\.h)"/gm;

/** A C file, then `name.c` for each `"name.h"` that it includes, directly or not. */
export function withCompanionSources(source: string): string[] {
  // Iterating over a Set also visits what is added on the way.
  const files = new Set([source]);
  for (const file of files) {
    for (const [, written] of readUserText(file, 'source file').matchAll(LOCAL_INCLUDE)) {
      const header = resolveUserPath(path.dirname(file), written);
      for (const found of [header, header.replace(/\.h$/, '.c')].filter(existsSync)) {
        files.add(found);
      }
    }
  }
  return [...files].filter((file) => !file.endsWith('.h'));
}
