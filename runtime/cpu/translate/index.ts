/** The meaning of every instruction, written once, as JavaScript. */
import { ALWAYS, type Instruction } from '../decode/instruction';
import { translateComputation } from './computation';
import { conditionally } from './conditions';
import { translateControl } from './control';
import type { Emitter } from './emitter';
import { translateTransfer } from './transfer';

/** An instruction in one IT state, which may make it conditional. */
export interface InstructionInState {
  readonly instruction: Instruction;
  /** The value of `Slot.Epsr` with which it runs. */
  readonly epsr: number;
}

/** The functions that generated code may call by name. */
const INTRINSICS = {
  imul: Math.imul,
  clz32: Math.clz32,
  divideUnsigned: (left: number, right: number): number => ((left >>> 0) / (right >>> 0)) | 0,
};

/** Evaluates generated source, with the intrinsics and `names` in scope. */
export function evaluateSource<T>(source: string, names: Record<string, unknown>): T {
  const scope = { ...INTRINSICS, ...names };
  const factory = new Function(...Object.keys(scope), `'use strict'; return ${source}`);
  return factory(...Object.values(scope)) as T;
}

/** The IT state after an instruction: the manual's ITAdvance. */
export function nextItState({ instruction, epsr }: InstructionInState): number {
  if (instruction.kind === 'ifThen') {
    return instruction.state;
  }
  return (epsr & 0b111) === 0 ? 0 : (epsr & 0xe0) | ((epsr << 1) & 0x1f);
}

function conditionOf({ instruction, epsr }: InstructionInState): number {
  const ignoresCondition =
    instruction.kind === 'breakpoint' ||
    (instruction.kind === 'invalid' && instruction.cause === 'invalidState');
  return (epsr & 0xf) === 0 || ignoresCondition ? ALWAYS : epsr >> 4;
}

function translateUnconditional(e: Emitter, instruction: Instruction): void {
  switch (instruction.kind) {
    case 'alu':
    case 'moveTop':
    case 'multiply':
    case 'multiplyAdd':
    case 'multiplyLong':
    case 'divide':
    case 'saturate':
    case 'extract':
    case 'insert':
    case 'extend':
    case 'unary':
      return translateComputation(e, instruction);
    case 'load':
    case 'store':
    case 'loadWords':
    case 'storeWords':
    case 'loadExclusive':
    case 'storeExclusive':
    case 'clearExclusive':
      return translateTransfer(e, instruction);
    default:
      return translateControl(e, instruction);
  }
}

export function translate(e: Emitter, subject: InstructionInState): void {
  const condition = conditionOf(subject);
  const body = (): void => translateUnconditional(e, subject.instruction);
  conditionally(e, condition, condition === ALWAYS ? body : () => e.passed(body));
}
