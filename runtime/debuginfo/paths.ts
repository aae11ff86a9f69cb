/** Paths as compilers record them, whichever system they ran on. */

import path from 'node:path';

const ABSOLUTE = /^([A-Za-z]:)?\//;

export function withForwardSlashes(written: string): string {
  return written.replaceAll('\\', '/');
}

export function isAbsoluteAnywhere(file: string): boolean {
  return ABSOLUTE.test(withForwardSlashes(file));
}

/** Joins parts, of which a later absolute one replaces those before it, and removes `..`. */
export function joinDebugPath(...written: string[]): string {
  const parts = written.filter((part) => part !== '').map(withForwardSlashes);
  const first = Math.max(0, parts.findLastIndex(isAbsoluteAnywhere));
  return path.posix.normalize(parts.slice(first).join('/'));
}
