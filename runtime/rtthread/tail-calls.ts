import type { Frame } from '../debuginfo';
import type { CodeLocation } from '../protocol/kernel';
import type { Guest } from './guest';
import type { SourceRoles } from './source-roles';

interface Branch {
  kind: 'B.W' | 'BL';
  target: number;
}

const WIDE_BYTES = 4;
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

  constructor(
    private readonly guest: Guest,
    private readonly roles: SourceRoles,
    private readonly indirectTargets: () => number[],
  ) {}

  /** The frames that are missing between a frame and its caller, innermost first. */
  between(callee: Frame, caller: Frame | undefined): CodeLocation[] {
    const entry = this.guest.debugInfo.symbols.at(callee.pc)?.address;
    if (entry === undefined || !caller) {
      return [];
    }
    const call = caller.kind === 'exception' ? undefined : this.branchAt(caller.pc - WIDE_BYTES);
    const direct = call?.kind === 'BL' ? this.chain(call.target, entry, LONGEST_CHAIN) : undefined;
    return direct ?? this.throughPointer(entry);
  }

  /** This is a guess: it is taken only if just one of the user's functions fits. */
  private throughPointer(entry: number): CodeLocation[] {
    const targets = new Set(this.indirectTargets());
    if (targets.has(entry)) {
      return [];
    }
    const chains = [...targets]
      .filter((target) => this.roles.isUser(this.guest.locate(target)))
      .map((target) => this.chain(target, entry, LONGEST_CHAIN))
      .filter((chain) => chain !== undefined);
    return chains.length === 1 ? chains[0] : [];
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
