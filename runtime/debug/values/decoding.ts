/** What RT-Thread's numbers mean. */

import type { Type, Value } from '../../debuginfo';
import { flagNames, type Kernel, openFlagNames } from '../../rtthread';
import { hex } from '../../support/format';

const FLAG_BITS = 16;
const HIGHEST_ERROR_CODE = 255;
const PLAIN_CONSTANTS = new Map([
  ['NULL', 0],
  ['RT_NULL', 0],
  ['RT_EOK', 0],
  ['RT_FALSE', 0],
  ['RT_TRUE', 1],
  ['RT_WAITING_FOREVER', -1],
]);

/** The tag of a structure, or of the one that a pointer points to. */
export function tagOf(type: Type | undefined): string | undefined {
  const struct = type?.kind === 'pointer' ? type.target : type;
  return struct?.kind === 'struct' ? struct.tag : undefined;
}

/** `0x14b = RDWR | OPEN | STREAM | INT_RX` or `-RT_EBUSY`, for a value that has such a meaning. */
export function meaningOf(
  value: Value,
  { name, owner }: { name?: string; owner?: Value },
  kernel: Kernel,
): string | undefined {
  if (value.type.kind !== 'integer' || value.optimisedOut) {
    return undefined;
  }
  const isOfDevice = tagOf(owner?.type) === 'rt_device';
  if (isOfDevice && name === 'flag') {
    return describeFlags(value.toNumber(), flagNames);
  }
  if ((isOfDevice && name === 'open_flag') || name === 'oflag') {
    return describeFlags(value.toNumber(), openFlagNames);
  }
  const code = value.type.typedefs.includes('rt_err_t') ? value.toNumber() : 0;
  return code === 0 ? undefined : kernel.errorName(code);
}

function describeFlags(flags: number, namesOf: (flags: number) => string[]): string | undefined {
  return flags === 0 ? undefined : `${hex(flags, 1)} = ${namesOf(flags).join(' | ')}`;
}

/** The value of a macro that conditions often use: `RT_NULL`, `RT_DEVICE_FLAG_INT_RX`, `RT_EBUSY`. */
export function rtThreadConstant(name: string, kernel: Kernel): number | undefined {
  const [, kind, flag] = /^RT_DEVICE_(O?FLAG)_(\w+)$/.exec(name) ?? [];
  if (flag) {
    const namesOf = kind === 'FLAG' ? flagNames : openFlagNames;
    const RDWR = 3;
    const masks = [RDWR, ...Array.from({ length: FLAG_BITS }, (_, bit) => 1 << bit)];
    return masks.find((mask) => namesOf(mask).join() === flag);
  }
  if (PLAIN_CONSTANTS.has(name) || !name.startsWith('RT_E')) {
    return PLAIN_CONSTANTS.get(name);
  }
  const codes = Array.from({ length: HIGHEST_ERROR_CODE }, (_, index) => index + 1);
  return codes.find((code) => kernel.errorName(-code) === `-${name}`);
}
