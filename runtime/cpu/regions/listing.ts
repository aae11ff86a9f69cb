import type { AccessSize } from '../core';
import { type Expr, type Flag, FLAG_SLOTS } from '../translate/emitter';
import type { Assembler } from '../wasm/assembler';
import { Op, Type } from '../wasm/encoding';

/** The locals that hold the flags. N and Z share one: regions never run with both set. */
export const FLAG_LOCALS: Record<Flag, string> = {
  negative: 'f0',
  zero: 'f0',
  carryLeft: 'f1',
  carryRight: 'f2',
  overflowLeft: 'f3',
  overflowRight: 'f4',
};

const FLAGS = Object.keys(FLAG_LOCALS) as Flag[];
const FLAG_COUNT = 5;
const EVERYTHING = -1;

/** What a line reads and sets is a set of bits: one for each flag, and each register's slot. */
interface Line {
  readonly write: (code: Assembler) => void;
  readonly reads: number;
  /** Only for a line that does nothing else. */
  readonly sets: number;
  readonly isConditional: boolean;
  /** The label that it may jump to. One that does not follow makes everything matter. */
  readonly jumpsTo: string | undefined;
  readonly label: string | undefined;
}

function flagsIn(text: Expr | number): number {
  if (typeof text === 'number' || !text.includes('f')) {
    return 0;
  }
  return text.match(/\bf\d/g)?.reduce((bits, local) => bits | (1 << Number(local[1])), 0) ?? 0;
}

function bitOf(register: number): number {
  return 1 << (FLAG_COUNT + register);
}

/** The body of a region's function, held back until it is known which values are ever seen. */
export class Listing {
  private readonly lines: Line[] = [];
  private openIfs = 0;

  /** Adds code that reads no flag. It is written last, so it may depend on what follows it. */
  add(write: Line['write']): void {
    this.push(write);
  }

  assign(local: string, value: Expr | number): void {
    this.push((code) => code.assign(local, value), flagsIn(value));
  }

  setFlag(local: string, value: Expr): void {
    this.push((code) => code.assign(local, value), flagsIn(value), flagsIn(local));
  }

  loadFlags(): void {
    FLAGS.forEach((flag) => this.setFlag(FLAG_LOCALS[flag], `S[${FLAG_SLOTS[flag]}]`));
  }

  saveFlags(): void {
    FLAGS.forEach((flag) => this.setSlot(FLAG_SLOTS[flag], FLAG_LOCALS[flag]));
  }

  /** Calls the host, which may look at any register. */
  call(result: string, args: readonly Expr[]): void {
    this.push((code) => code.call(result, args), EVERYTHING);
  }

  loadRegister(index: number): void {
    this.push((code) => code.assign(`r${index}`, `S[${index}]`), bitOf(index));
  }

  saveRegister(index: number): void {
    this.push((code) => code.setWord(index, `r${index}`), 0, bitOf(index));
  }

  setSlot(slot: number, value: Expr): void {
    this.push((code) => code.setWord(slot, value), flagsIn(value));
  }

  store(size: AccessSize, index: Expr | number, offset: number, value: Expr): void {
    this.push((code) => code.store(size, index, offset, value), flagsIn(value));
  }

  openIf(condition: Expr): void {
    this.push((code) => {
      code.push(condition);
      code.open(Op.If);
    }, flagsIn(condition));
    this.openIfs++;
  }

  closeIf(): void {
    this.push((code) => code.close());
    this.openIfs--;
  }

  /** Opens a block that ends where its exits meet, with the exit's number on the stack. */
  openWayOut(label: string): void {
    this.push((code) => code.open(Op.Block, label, Type.I32));
  }

  closeWayOut(): void {
    this.push((code) => {
      code.op(Op.Unreachable);
      code.close();
    });
  }

  closeBlock(label: string): void {
    this.push((code) => code.close(), 0, 0, undefined, label);
  }

  jump(label: string): void {
    this.push((code) => code.jump(Op.Br, label), 0, 0, label);
  }

  /** `pushCondition` reads no flag. */
  jumpIf(label: string, pushCondition: Line['write']): void {
    const write = (code: Assembler): void => {
      pushCondition(code);
      code.jump(Op.BrIf, label);
    };
    this.push(write, 0, 0, label);
  }

  /** `pushCondition` reads no flag but those in `reads`. */
  leave(exit: number, wayOut: string, pushCondition?: Line['write'], reads: Expr = ''): void {
    const write = (code: Assembler): void => {
      code.push(exit);
      pushCondition?.(code);
      code.jump(pushCondition ? Op.BrIf : Op.Br, wayOut);
      code.op(Op.Drop);
    };
    this.push(write, flagsIn(reads), 0, wayOut);
  }

  /** Leaves out whatever is set again before anything can see it. */
  writeTo(code: Assembler): void {
    const kept: Line[] = [];
    const liveAt = new Map<string, number>();
    let live = EVERYTHING;
    for (let index = this.lines.length - 1; index >= 0; index--) {
      const line = this.lines[index];
      if (line.sets !== 0 && (live & line.sets) === 0) {
        continue;
      }
      if (!line.isConditional) {
        live &= ~line.sets;
      }
      if (line.label) {
        liveAt.set(line.label, live);
      }
      live |= line.reads | (line.jumpsTo ? (liveAt.get(line.jumpsTo) ?? EVERYTHING) : 0);
      kept.push(line);
    }
    kept.reverse().forEach((line) => line.write(code));
  }

  private push(write: Line['write'], reads = 0, sets = 0, jumpsTo?: string, label?: string): void {
    this.lines.push({ write, reads, sets, isConditional: this.openIfs > 0, jumpsTo, label });
  }
}
