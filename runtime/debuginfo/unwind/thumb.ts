/** Just enough of the Thumb instruction set to follow the stack and the flow of control. */

import { LR, PC, SP, type TargetMemory } from '../target';

export type Effect =
  | { kind: 'push' | 'pop'; registers: number[]; bytes: number }
  /** `to = from + amount` */
  | { kind: 'add'; to: number; from: number; amount: number }
  | { kind: 'branch'; target: number; conditional: boolean }
  /** `target` is undefined for a call through a register. */
  | { kind: 'call'; target: number | undefined }
  | { kind: 'jump'; register: number }
  /** TBB and TBH. */
  | { kind: 'switch'; entrySize: 1 | 2 }
  | { kind: 'if-then'; count: number }
  /** It goes where we cannot follow, or is no instruction. */
  | { kind: 'stop' }
  | { kind: 'other' };

export interface Instruction {
  size: 2 | 4;
  effect: Effect;
}

/** Given the instruction's bits, and the value that PC reads as. */
type Decode = (bits: number, pc: number) => Effect;
type Encoding = [mask: number, pattern: number, decode: Decode];

const FIRST_WIDE_HALFWORD = 0xe800;
const OTHER: Effect = { kind: 'other' };
const STOP: Effect = { kind: 'stop' };

function field(bits: number, lowest: number, width: number): number {
  return (bits >>> lowest) & ((1 << width) - 1);
}

function signExtend(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

function transfer(kind: 'push' | 'pop', list: number): Effect {
  const registers = Array.from({ length: PC + 1 }, (_, register) => register).filter((register) => {
    return list & (1 << register);
  });
  return { kind, registers, bytes: 4 * registers.length };
}

function add(to: number, from: number, amount: number): Effect {
  return { kind: 'add', to, from, amount };
}

function branch(target: number, conditional: boolean): Effect {
  return { kind: 'branch', target, conditional };
}

function move(bits: number): Effect {
  const to = field(bits, 0, 3) | (field(bits, 7, 1) << 3);
  const from = field(bits, 3, 4);
  return to === PC ? { kind: 'jump', register: from } : add(to, from, 0);
}

function ifThen(bits: number): Effect {
  const mask = field(bits, 0, 4);
  return mask === 0 ? OTHER : { kind: 'if-then', count: 4 - Math.log2(mask & -mask) };
}

function longOffset(bits: number): number {
  const sign = field(bits, 26, 1);
  const [i1, i2] = [field(bits, 13, 1), field(bits, 11, 1)].map((j) => 1 ^ j ^ sign);
  const high = (sign << 24) | (i1 << 23) | (i2 << 22) | (field(bits, 16, 10) << 12);
  return signExtend(high | (field(bits, 0, 11) << 1), 25);
}

function conditionalOffset(bits: number): number {
  const high = (field(bits, 26, 1) << 20) | (field(bits, 11, 1) << 19) | (field(bits, 13, 1) << 18);
  return signExtend(high | (field(bits, 16, 6) << 12) | (field(bits, 0, 11) << 1), 21);
}

function plainImmediate(bits: number): number {
  return (field(bits, 26, 1) << 11) | (field(bits, 12, 3) << 8) | field(bits, 0, 8);
}

/** ThumbExpandImm, less the repeating patterns, which are never the size of a frame. */
function modifiedImmediate(bits: number): number {
  const encoded = plainImmediate(bits);
  const rotation = encoded >> 7;
  return rotation < 8 ? field(encoded, 0, 8) : (0x80 | field(encoded, 0, 7)) << (32 - rotation);
}

function wideAdd(sign: number, immediate: (bits: number) => number): Decode {
  return (bits) => {
    const to = field(bits, 8, 4);
    // With PC as its destination, it is CMP or CMN.
    return to === PC ? OTHER : add(to, field(bits, 16, 4), sign * immediate(bits));
  };
}

function single(kind: 'push' | 'pop'): Decode {
  return (bits) => ({ kind, registers: [field(bits, 12, 4)], bytes: field(bits, 0, 8) });
}

function pair(kind: 'push' | 'pop'): Decode {
  return (bits) => {
    const registers = [field(bits, 12, 4), field(bits, 8, 4)];
    return { kind, registers, bytes: 4 * field(bits, 0, 8) };
  };
}

// prettier-ignore
const NARROW: Encoding[] = [
  [0xfe00, 0xb400, (bits) => transfer('push', field(bits, 0, 8) | (field(bits, 8, 1) << LR))],
  [0xfe00, 0xbc00, (bits) => transfer('pop', field(bits, 0, 8) | (field(bits, 8, 1) << PC))],
  [0xff80, 0xb000, (bits) => add(SP, SP, 4 * field(bits, 0, 7))],
  [0xff80, 0xb080, (bits) => add(SP, SP, -4 * field(bits, 0, 7))],
  [0xf800, 0xa800, (bits) => add(field(bits, 8, 3), SP, 4 * field(bits, 0, 8))],
  [0xf800, 0x3000, (bits) => add(field(bits, 8, 3), field(bits, 8, 3), field(bits, 0, 8))],
  [0xff00, 0x4600, move],
  [0xff85, 0x4485, () => STOP], // ADD SP or PC, Rm
  [0xff87, 0x4700, (bits) => ({ kind: 'jump', register: field(bits, 3, 4) })],
  [0xff87, 0x4780, () => ({ kind: 'call', target: undefined })],
  [0xff00, 0xbf00, ifThen],
  [0xf500, 0xb100, (bits, pc) => branch(pc + 64 * field(bits, 9, 1) + 2 * field(bits, 3, 5), true)],
  [0xff00, 0xde00, () => STOP], // UDF
  [0xff00, 0xdf00, () => OTHER], // SVC
  [0xf000, 0xd000, (bits, pc) => branch(pc + 2 * signExtend(bits, 8), true)],
  [0xf800, 0xe000, (bits, pc) => branch(pc + 2 * signExtend(bits, 11), false)],
];

// prettier-ignore
const WIDE: Encoding[] = [
  [0xffff0000, 0xe92d0000, (bits) => transfer('push', field(bits, 0, 16))],
  [0xffff0000, 0xe8bd0000, (bits) => transfer('pop', field(bits, 0, 16))],
  [0xffff0f00, 0xf84d0d00, single('push')], // STR Rt, [SP, #-n]!
  [0xffff0f00, 0xf85d0b00, single('pop')], // LDR Rt, [SP], #n
  [0xffff0000, 0xe96d0000, pair('push')], // STRD Rt, Rt2, [SP, #-n]!
  [0xffff0000, 0xe8fd0000, pair('pop')], // LDRD Rt, Rt2, [SP], #n
  [0xfbe08000, 0xf1000000, wideAdd(1, modifiedImmediate)],
  [0xfbe08000, 0xf1a00000, wideAdd(-1, modifiedImmediate)],
  [0xfbf08000, 0xf2000000, wideAdd(1, plainImmediate)],
  [0xfbf08000, 0xf2a00000, wideAdd(-1, plainImmediate)],
  [0xf800d000, 0xf000d000, (bits, pc) => ({ kind: 'call', target: pc + longOffset(bits) })],
  [0xf800d000, 0xf0009000, (bits, pc) => branch(pc + longOffset(bits), false)],
  [0xfb80d000, 0xf3808000, () => OTHER], // MSR, MRS, hints and barriers
  [0xf800d000, 0xf0008000, (bits, pc) => branch(pc + conditionalOffset(bits), true)],
  [0xffffffe0, 0xe8dff000, (bits) => ({ kind: 'switch', entrySize: field(bits, 4, 1) ? 2 : 1 })],
  [0xff70f000, 0xf850f000, () => STOP], // LDR PC
];

export function decodeAt(memory: TargetMemory, address: number): Instruction | undefined {
  const first = memory.peek(address, 2);
  if (first === undefined) {
    return undefined;
  }
  const isWide = first >= FIRST_WIDE_HALFWORD;
  const bits = isWide ? ((first << 16) | (memory.peek(address + 2, 2) ?? 0)) >>> 0 : first;
  const encoding = (isWide ? WIDE : NARROW).find(([mask, pattern]) => {
    return (bits & mask) >>> 0 === pattern;
  });
  return { size: isWide ? 4 : 2, effect: encoding?.[2](bits, address + 4) ?? OTHER };
}

/** The BL or BLX that would return to an address. */
export function callBefore(
  memory: TargetMemory,
  address: number,
): { target: number | undefined } | undefined {
  for (const size of [4, 2]) {
    const instruction = decodeAt(memory, address - size);
    if (instruction?.size === size && instruction.effect.kind === 'call') {
      return instruction.effect;
    }
  }
  return undefined;
}
