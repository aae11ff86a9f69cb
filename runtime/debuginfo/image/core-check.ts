import { Damage } from '../damage';
import { Reader } from '../reader';
import type { ElfFile } from './elf';
import { Refusal } from './segment';

// From "Addenda to, and Errata in, the ABI for the Arm Architecture".
const TAG_FILE = 1;
const TAG_CPU_RAW_NAME = 4;
const TAG_CPU_NAME = 5;
const TAG_CPU_ARCH = 6;
const TAG_CPU_ARCH_PROFILE = 7;
const TAG_COMPATIBILITY = 32;
const ARCH_V7 = 10;

const M0 = 'a Cortex-M0 or M0+ (ARMv6-M), as in the STM32F0, G0 and L0';
const OTHER_ARCHITECTURES: Record<number, string> = {
  11: M0,
  12: M0,
  13: 'a Cortex-M4 or M7 (ARMv7E-M), as in the STM32F4, F7 and H7',
  16: 'a Cortex-M23 (ARMv8-M)',
  17: 'a Cortex-M33 (ARMv8-M)',
  21: 'a Cortex-M55 or M85 (ARMv8.1-M)',
};
const OTHER_PROFILES: Record<string, string> = { A: 'a Cortex-A', R: 'a Cortex-R' };

/** The linker's own command line comes first in the comments that Keil leaves. */
const KEIL_COMMAND_LENGTH = 4096;

function takesString(tag: number): boolean {
  return (
    tag === TAG_CPU_RAW_NAME || tag === TAG_CPU_NAME || (tag > TAG_COMPATIBILITY && tag % 2 > 0)
  );
}

/** The numeric attributes of the whole file, which the public "aeabi" part lists first. */
function readAttributes(section: Buffer): Map<number, number> {
  const attributes = new Map<number, number>();
  const lengthAndVersion = 5;
  const reader = new Reader(section, lengthAndVersion);
  if (reader.string() !== 'aeabi' || reader.u8() !== TAG_FILE) {
    return attributes;
  }
  const tagAndLength = 5;
  const list = reader.slice(reader.u32() - tagAndLength);
  while (!list.atEnd) {
    const tag = list.uleb();
    if (!takesString(tag)) {
      attributes.set(tag, list.uleb());
    }
    if (takesString(tag) || tag === TAG_COMPATIBILITY) {
      list.skipString();
    }
  }
  return attributes;
}

function coreByAttributes(section: Buffer): string | undefined {
  const attributes = readAttributes(section);
  const architecture = attributes.get(TAG_CPU_ARCH);
  if (architecture === undefined) {
    return undefined;
  }
  const profile = String.fromCharCode(attributes.get(TAG_CPU_ARCH_PROFILE) ?? 0);
  const otherwise = architecture === ARCH_V7 ? 'a Cortex-M3' : 'an Arm core that is no Cortex-M';
  return OTHER_PROFILES[profile] ?? OTHER_ARCHITECTURES[architecture] ?? otherwise;
}

function coreByKeilComment(section: Buffer): string | undefined {
  const command = section.toString('latin1', 0, KEIL_COMMAND_LENGTH);
  const model = /--cpu[= ]Cortex-(\w+)/i.exec(command)?.[1];
  return model && `a Cortex-${model.toUpperCase()}`;
}

/** Refuses a file that says it is for another core. Tells whether it names its core at all. */
export function checkDeclaredCore(elf: ElfFile): boolean {
  const from = (
    name: string,
    read: (section: Buffer) => string | undefined,
  ): string | undefined => {
    const section = elf.section(name);
    // Unreadable notes only leave the question to the vector table.
    return section && new Damage().guard(() => read(elf.contents(section)));
  };
  const core = from('.ARM.attributes', coreByAttributes) ?? from('.comment', coreByKeilComment);
  if (core !== undefined && core !== 'a Cortex-M3') {
    throw Refusal.otherChip(`it is built for ${core}`);
  }
  return core !== undefined;
}
