import type { Frame } from '../debuginfo';
import type { CodeLocation } from '../protocol/kernel';
import { type Guest, withoutThumbBit } from './guest';
import type { SourceRoles } from './source-roles';

interface Branch {
  kind: 'B.W' | 'BL';
  target: number;
}

const WIDE_BYTES = 4;
const THUMB_BIT = 1;
const ERASED = -1;
/** How many functions in a row may have left by a tail call. */
const LONGEST_CHAIN = 3;

/** The unconditional 32-bit branches: encoding T4 of B, and BL (ARMv7-M A7.7.12 and A7.7.18). */
function decodeBranch(address: number, instruction: number): Branch | undefined {
  const first = instruction & 0xffff;
  const second = instruction >>> 16;
  if ((first & 0xf800) !== 0xf000 || (second & 0x9000) !== 0x9000) {
    return undefined;
  }
  const sign = (first >> 10) & 1;
  const i1 = ~((second >> 13) ^ sign) & 1;
  const i2 = ~((second >> 11) ^ sign) & 1;
  const low = ((first & 0x3ff) << 12) | ((second & 0x7ff) << 1);
  const offset = (-sign << 24) | (i1 << 23) | (i2 << 22) | low;
  return { kind: second & 0x4000 ? 'BL' : 'B.W', target: address + WIDE_BYTES + offset };
}

/**
 * An optimised function that ends in a call jumps there and leaves no frame, though that last line
 * may be the very one at fault. This finds it again from the code.
 */
export class TailCalls {
  private readonly jumps = new Map<number, { from: number; target: number }[]>();
  private pointers: ReadonlySet<number> | undefined;

  constructor(
    private readonly guest: Guest,
    private readonly roles: SourceRoles,
    private readonly indirectTargets: () => number[],
  ) {}

  /** The frames that are missing between a frame and its caller, innermost first. */
  above({ pc, returnAddress }: Frame): CodeLocation[] {
    const entry = this.guest.debugInfo.symbols.at(pc)?.address;
    if (entry === undefined || returnAddress === undefined) {
      return [];
    }
    const call = this.branchAt(withoutThumbBit(returnAddress) - WIDE_BYTES);
    if (call?.kind !== 'BL') {
      return this.throughPointer(entry);
    }
    // Where no jump leads here from the function that was called, it left through a pointer.
    const direct = this.chain(call.target, entry, LONGEST_CHAIN);
    return direct ?? [...this.throughPointer(entry), this.guest.locate(call.target)];
  }

  private throughPointer(entry: number): CodeLocation[] {
    if (this.roles.isUser(this.guest.locate(entry))) {
      return [];
    }
    const registered = new Set(this.indirectTargets());
    return this.among(registered, entry) ?? this.among(this.pointedTo(), entry) ?? [];
  }

  /** This is a guess, taken only if just one of the user's functions fits. */
  private among(targets: ReadonlySet<number>, entry: number): CodeLocation[] | undefined {
    if (targets.has(entry)) {
      return [];
    }
    const chains = [...targets].flatMap((target) => {
      const chain = this.chain(target, entry, LONGEST_CHAIN);
      return chain && this.roles.isUser(this.guest.locate(target)) ? [chain] : [];
    });
    return chains.length === 1 ? chains[0] : undefined;
  }

  /** Every function whose address lies in flash: shell commands, initialisers, thread entries. */
  private pointedTo(): ReadonlySet<number> {
    if (!this.pointers) {
      const { machine, debugInfo } = this.guest;
      const functions = debugInfo.symbols.all.filter(({ kind }) => kind === 'function');
      const entries = new Set(functions.map(({ address }) => address | THUMB_BIT));
      const flash = machine.bus.regions.find(({ writable }) => !writable);
      const { buffer, byteOffset, length } = flash?.bytes ?? new Uint8Array();
      const words = new Int32Array(buffer, byteOffset, length >> 2);
      const pointers = words.filter((word) => word !== ERASED && entries.has(word));
      this.pointers = new Set(pointers.map(withoutThumbBit));
    }
    return this.pointers;
  }

  /** The jumps that lead from one function to another, last first. */
  private chain(from: number, to: number, jumpsLeft: number): CodeLocation[] | undefined {
    if (from === to) {
      return [];
    }
    for (const jump of jumpsLeft > 0 ? this.jumpsOutOf(from) : []) {
      const rest = this.chain(jump.target, to, jumpsLeft - 1);
      if (rest) {
        return [...rest, this.guest.locate(jump.from)];
      }
    }
    return undefined;
  }

  private jumpsOutOf(entry: number): { from: number; target: number }[] {
    let jumps = this.jumps.get(entry);
    if (!jumps) {
      jumps = [];
      const end = entry + (this.guest.debugInfo.symbols.at(entry)?.size ?? 0);
      for (let from = entry; from < end && this.guest.machine.bus.regionAt(from); from += 2) {
        const branch = this.branchAt(from);
        if (branch?.kind === 'B.W' && (branch.target < entry || branch.target >= end)) {
          jumps.push({ from, target: branch.target });
        }
      }
      this.jumps.set(entry, jumps);
    }
    return jumps;
  }

  private branchAt(address: number): Branch | undefined {
    return decodeBranch(address, this.guest.word(address));
  }
}
