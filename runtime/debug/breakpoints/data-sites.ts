import type { WatchedAccess } from '../../machine/watches';
import { UserError } from '../../support/errors';
import { hex } from '../../support/format';
import { placeAt } from '../control/places';
import type { Target } from '../target';
import { FrameScope } from '../values/frame-scope';

export interface WatchedData {
  address: number;
  size: number;
  /** As the user named it. */
  label: string;
}

/** A global variable, or a part of it that is reached through no pointer and no other variable. */
const FIXED_PLACE = /^\w+(\.\w+|\[\d+\])*$/;

function placeOfGlobal(target: Target, expression: string): WatchedData {
  const { address, type } = new FrameScope(target, undefined).evaluate(expression);
  if (address === undefined) {
    throw new UserError(`${expression} does not lie in memory.`);
  }
  return { address, size: type.size, label: expression };
}

/** Whether data is known by its name, and so is found again in an image that was rebuilt. */
export function isNamed(target: Target, { address, size, label }: WatchedData): boolean {
  try {
    const global = FIXED_PLACE.test(label) ? placeOfGlobal(target, label) : undefined;
    return global?.address === address && global.size === size;
  } catch {
    return false;
  }
}

export function toDataId(target: Target, data: WatchedData): string {
  return isNamed(target, data) ? data.label : `${hex(data.address)}/${data.size}/${data.label}`;
}

export function fromDataId(target: Target, dataId: string): WatchedData {
  const [, address, size, label] = /^(0x[\da-f]+)\/(\d+)\/(.*)$/is.exec(dataId) ?? [];
  return address
    ? { address: Number(address), size: Number(size), label }
    : placeOfGlobal(target, dataId);
}

export function checkWatchable({ machine }: Target, { address, size, label }: WatchedData): void {
  if (size <= 0 || !machine.bus.regionAt(address, size)?.writable) {
    throw new UserError(`${label} is not in RAM, and only RAM can be watched.`);
  }
}

/** `rt_device_open (device.c:120) wrote ref_count: 1 → 2`. `pc` is the accessing instruction. */
export function describeAccess(
  target: Target,
  data: WatchedData,
  access: WatchedAccess,
  pc: number,
): string {
  const offset = access.address - data.address;
  const skippedBits = 8 * Math.max(-offset, 0);
  const bytes = Math.min(access.size + Math.min(offset, 0), data.size - Math.max(offset, 0));
  const watchedPart = (value: number): number => (value >>> skippedBits) % 2 ** (8 * bytes);
  const what = offset > 0 ? `${data.label} at offset ${offset}` : data.label;
  const who = access.master ?? describeCode(target, pc);
  return access.write
    ? `${who} wrote ${what}: ${watchedPart(access.previous)} → ${watchedPart(access.value)}`
    : `${who} read ${what}: ${watchedPart(access.value)}`;
}

function describeCode({ debugInfo }: Target, pc: number): string {
  const { scopes, line } = placeAt(debugInfo, pc);
  const name = scopes.at(0)?.name ?? hex(pc);
  return line ? `${name} (${line.file.split('/').at(-1)}:${line.line})` : name;
}
