/** Debug sections built byte by byte, for what GCC does not write. */

import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder } from '../support/tools';
import { binutil } from './programs';

export type Bytes = number[];

export const u16 = (value: number): Bytes => [value & 0xff, (value >> 8) & 0xff];
export const u32 = (...values: number[]): Bytes => {
  return values.flatMap((value) => [...u16(value), ...u16(value >>> 16)]);
};
export const text = (value: string): Bytes => [...Buffer.from(value), 0];
export const block = (...bytes: Bytes): Bytes => [bytes.length, ...bytes];
export const record = (...parts: Bytes[]): Bytes => [...u32(parts.flat().length), ...parts.flat()];

/** An abbreviation, from its attributes' names and forms in turn. */
export function abbreviation(code: number, tag: number, hasChildren: boolean, ...pairs: Bytes) {
  const uleb = (value: number) => (value < 0x80 ? [value] : [(value & 0x7f) | 0x80, value >> 7]);
  return [code, tag, Number(hasChildren), ...pairs.flatMap(uleb), 0, 0];
}

/** A copy of an ELF file with other debug sections, named without their `.debug_`. */
export function withDebugSections(elf: string, sections: Record<string, Bytes>) {
  const folder = scratchFolder();
  const additions = Object.entries(sections).map(([name, bytes]) => {
    writeFileSync(path.join(folder, name), Buffer.from(bytes));
    return `--add-section=.debug_${name}=${path.join(folder, name)}`;
  });
  const copy = path.join(folder, 'copy.elf');
  binutil('objcopy', '--strip-debug', elf, copy);
  binutil('objcopy', ...additions, copy);
  return copy;
}
