import type { TargetMemory } from '../target';
import { type ElfFile, holdsCode } from './elf';

/** The image's instructions, at the addresses where they run. */
export function codeOf(elf: ElfFile | undefined): TargetMemory {
  const sections = elf?.sections.filter(holdsCode) ?? [];
  const peekBytes = (address: number, length: number): Buffer | undefined => {
    const section = sections.find((it) => address >= it.address && address < it.address + it.size);
    return section && elf?.bytesAt(section.offset + address - section.address, length);
  };
  return { peekBytes, peek: (address, size) => peekBytes(address, size)?.readUIntLE(0, size) };
}
