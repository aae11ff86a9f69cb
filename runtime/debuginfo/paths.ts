/** Paths as compilers record them, whichever system they ran on. */

import path from 'node:path';

const ABSOLUTE = /^([A-Za-z]:)?\//;

function withForwardSlashes(written: string): string {
  return written.replaceAll('\\', '/');
}

export function isAbsoluteAnywhere(file: string): boolean {
  return ABSOLUTE.test(withForwardSlashes(file));
}

/** Some tools take a GBK name for Latin-1, and store that as UTF-8. */
export function repairEncoding(name: string): string {
  const isMisread = /^(?:[ -~]|[\xa1-\xfe]{2})*$/.test(name) && /[\xa1-\xfe]{4}/.test(name);
  return isMisread ? new TextDecoder('gbk').decode(Buffer.from(name, 'latin1')) : name;
}

/** Joins parts, of which a later absolute one replaces those before it, and removes `..`. */
export function joinDebugPath(...written: string[]): string {
  const parts = written.filter((part) => part !== '').map(withForwardSlashes);
  const first = Math.max(0, parts.findLastIndex(isAbsoluteAnywhere));
  return path.posix.normalize(parts.slice(first).join('/'));
}
