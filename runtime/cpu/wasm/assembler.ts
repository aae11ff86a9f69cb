import type { AccessSize } from '../core';
import { ByteWriter, Op, Type } from './encoding';
import { ExpressionCompiler } from './expression';

const LOADS = { 1: Op.I32Load8U, 2: Op.I32Load16U, 4: Op.I32Load } as const;
const STORES = { 1: Op.I32Store8, 2: Op.I32Store16, 4: Op.I32Store } as const;

/** Writes the body of one function of 32-bit integers, with names for its locals and labels. */
export class Assembler {
  /** Whether it needs a function to be imported. */
  calls = false;

  private readonly code = new ByteWriter();
  private readonly locals: Map<string, number>;
  private readonly expressions = new ExpressionCompiler(this.code, (name) => this.indexOf(name));
  /** The open blocks, outermost first. */
  private readonly labels: string[] = [];

  constructor(readonly parameters: readonly string[]) {
    this.locals = new Map(parameters.map((name, index) => [name, index]));
  }

  push(value: string | number): void {
    if (typeof value === 'number') {
      this.expressions.constant(value);
    } else {
      this.expressions.compile(value);
    }
  }

  op(op: Op): void {
    this.code.byte(op);
  }

  popInto(local: string): void {
    this.op(Op.LocalSet);
    this.code.unsigned(this.indexOf(local));
  }

  assign(local: string, value: string | number): void {
    this.push(value);
    this.popInto(local);
  }

  /** Pushes the unit at `index + offset`, zero-extended. */
  load(size: AccessSize, index: string | number, offset: number): void {
    this.push(index);
    this.access(LOADS[size], offset);
  }

  loadInto(local: string, size: AccessSize, index: string | number, offset: number): void {
    this.load(size, index, offset);
    this.popInto(local);
  }

  /** Sets what an expression reads as `S[index]`. */
  setWord(index: number, value: string): void {
    this.store(4, 0, 4 * index, value);
  }

  store(size: AccessSize, index: string | number, offset: number, value: string | number): void {
    this.push(index);
    this.push(value);
    this.access(STORES[size], offset);
  }

  /** Any load or store, with its operands on the stack. */
  access(op: Op, offset: number): void {
    this.op(op);
    this.code.byte(0);
    this.code.unsigned(offset);
  }

  /** A jump to the label goes to the end of a block or an `if`, and to the start of a loop. */
  open(op: Op.Block | Op.Loop | Op.If, label = '', result = Type.Nothing): void {
    this.op(op);
    this.code.byte(result);
    this.labels.push(label);
  }

  close(): void {
    this.op(Op.End);
    this.labels.pop();
  }

  jump(op: Op.Br | Op.BrIf, label: string): void {
    this.op(op);
    this.code.unsigned(this.depthOf(label));
  }

  /** Calls the imported function, which has this one's type. */
  call(result: string, args: readonly string[]): void {
    this.calls = true;
    args.forEach((value) => this.push(value));
    this.code.all([Op.Call, 0]);
    this.popInto(result);
  }

  /** Calls a function of this one's type. Its place in the table is pushed after the arguments. */
  callIndirect(): void {
    this.code.all([Op.CallIndirect, 0, 0]);
  }

  /** Gives the declaration of the locals, and the code. */
  finish(): Uint8Array {
    const body = new ByteWriter();
    body.byte(1);
    body.unsigned(this.locals.size - this.parameters.length);
    body.byte(Type.I32);
    body.all(this.code.written);
    body.byte(Op.End);
    return body.written;
  }

  private indexOf(local: string): number {
    let index = this.locals.get(local);
    if (index === undefined) {
      index = this.locals.size;
      this.locals.set(local, index);
    }
    return index;
  }

  private depthOf(label: string): number {
    return this.labels.length - 1 - this.labels.lastIndexOf(label);
  }
}
