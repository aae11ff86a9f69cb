import type { WatchedAccess } from '../../machine/watches';
import { UserError } from '../../support/errors';
import { hex } from '../../support/format';
import { placeAt } from '../control/places';
import type { Target } from '../target';

export interface WatchedData {
  address: number;
  size: number;
  /** As the user named it. */
  label: string;
}

export function toDataId({ address, size, label }: WatchedData): string {
  return `${hex(address)}/${size}/${label}`;
}

export function fromDataId(dataId: string): WatchedData {
  const match = /^(0x[\da-f]+)\/(\d+)\/(.*)$/is.exec(dataId);
  if (!match) {
    throw new UserError(`"${dataId}" is not a data id. Get one from dataBreakpointInfo.`);
  }
  return { address: Number(match[1]), size: Number(match[2]), label: match[3] };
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
