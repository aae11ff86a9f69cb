import { type AddressSpace, TOUCHED_UNALIGNED } from '../address-space';
import type { AccessSize } from '../core';
import { CCR_UNALIGN_TRP, Counter, PC_AHEAD } from '../state';
import { translate } from '../translate';
import type { Address, Emitter, Expr, Flag } from '../translate/emitter';
import { unsigned } from '../translate/flags';
import { Accesses, constantOf } from './accesses';
import type { Flow } from './flow';
import type { Graph, Node } from './graph';
import { FLAG_LOCALS } from './listing';
import { CYCLE_SHIFT, Exchange, ExitKind, type Literal, packedCost } from './region';

/** Writes instructions as code that keeps registers and flags in locals. */
export class RegionEmitter implements Emitter {
  readonly registersUsed = new Set<number>();
  readonly registersWritten = new Set<number>();
  readonly locals = new Set<string>();
  readonly literals: Literal[] = [];
  readonly accesses: Accesses;

  private node: Node;
  private temporaries = 0;
  private depth = 0;
  private hasJumped = false;
  private stepExit: number | undefined;

  constructor(
    private readonly flow: Flow,
    private readonly memory: AddressSpace,
    private readonly checksStack: boolean,
    private readonly graph: Graph,
  ) {
    [this.node] = graph.entries;
    this.accesses = new Accesses(flow, this.locals);
  }

  write(node: Node): void {
    const { site } = node;
    this.node = node;
    this.temporaries = 0;
    this.hasJumped = false;
    this.stepExit = undefined;
    this.prepareBranch();
    translate(this, site.step);
    if (!this.hasJumped) {
      this.jump(site.step.length - PC_AHEAD);
    }
  }

  number(value: number): Expr {
    return value < 0 ? `(${value})` : `${value}`;
  }

  pc(offset: number): Expr {
    return this.number((this.node.site.address + PC_AHEAD + offset) | 0);
  }

  alignedPc(offset: number): Expr {
    return this.pc(offset - (this.node.site.address & 3));
  }

  register(index: number): Expr {
    this.registersUsed.add(index);
    return this.flow.facts.constants.get(`r${index}`) ?? `r${index}`;
  }

  setRegister(index: number, value: Expr): void {
    const { facts } = this.flow;
    this.registersUsed.add(index);
    this.registersWritten.add(index);
    this.statement(`r${index} = ${value}`);
    facts.forget(`r${index}`);
    if (constantOf(value) !== undefined) {
      facts.constants.set(`r${index}`, value);
    }
  }

  temporary(value: Expr): Expr {
    if (constantOf(value) !== undefined) {
      return value;
    }
    const name = this.newTemporary();
    this.statement(`${name} = ${value}`);
    return name;
  }

  flag(flag: Flag): Expr {
    return FLAG_LOCALS[flag];
  }

  setResultFlags(result: Expr): void {
    this.setFlag('zero', result);
  }

  setFlag(flag: Flag, value: Expr): void {
    this.flow.listing.addFlag(this.flag(flag), value, this.depth > 0);
    this.flagsAreComparison = false;
  }

  get flagsAreComparison(): boolean {
    return this.flow.facts.flagsAreComparison;
  }

  set flagsAreComparison(value: boolean) {
    this.flow.facts.flagsAreComparison = value;
  }

  cycle(): Expr {
    const spent = `X[${Exchange.Budget}] - left + ${this.flow.facts.unpaid}`;
    return `F[${Counter.Cycle}] + (${spent} >> ${CYCLE_SHIFT})`;
  }

  statement(code: string): void {
    this.flow.listing.add(`${code};`);
  }

  when(condition: Expr, body: () => void): void {
    const { flow } = this;
    const before = flow.facts.copy();
    flow.listing.add(`if (${condition}) {`);
    this.depth++;
    body();
    this.depth--;
    flow.listing.add('}');
    flow.facts = this.hasJumped ? before : before.merge(flow.facts);
    this.hasJumped = false;
  }

  /** V8 throws a whole optimised function away when it comes to code that has never run. */
  passed(body: () => void): void {
    if (this.node.site.passes >= this.graph.fewest) {
      body();
    } else {
      this.leave();
    }
  }

  load(address: Address, size: AccessSize): Expr {
    const literal = this.literalAt(address, size);
    if (literal) {
      this.literals.push(literal);
      return this.number(literal.value);
    }
    if (this.goesByBytes(size)) {
      const bytes = this.newTemporaries(size);
      this.access(address, 1, false, bytes);
      return this.temporary(bytes.map((byte, index) => `${byte} << ${8 * index}`).join(' | '));
    }
    const value = this.newTemporary();
    this.access(address, size, false, [value]);
    return value;
  }

  store(address: Address, size: AccessSize, value: Expr): void {
    if (this.goesByBytes(size)) {
      const bytes = Array.from({ length: size }, (_, index) => `${value} >> ${8 * index}`);
      this.access(address, 1, true, bytes);
    } else {
      this.access(address, size, true, [value]);
    }
  }

  loadWords(address: Address, count: number): Expr[] {
    const values = this.newTemporaries(count);
    this.access(address, 4, false, values);
    return values;
  }

  storeWords(address: Address, values: Expr[]): void {
    this.access(address, 4, true, values);
  }

  jump(offset: number): void {
    const { target, cost } = this.wayBy(offset);
    this.flow.goTo(this.node, target, cost, this.depth === 0);
    this.hasJumped = true;
  }

  jumpTo(target: Expr): void {
    this.flow.goToComputed(this.node, target, packedCost(this.node.site.step.cycles));
    this.hasJumped = true;
  }

  exchange(target: Expr): void {
    this.jumpTo(target);
  }

  system(): Expr {
    this.leave();
    return '0';
  }

  leaveIf(condition: Expr): void {
    this.flow.leave(this.exitToStep(), condition);
  }

  leave(): void {
    this.flow.leave(this.exitToStep());
  }

  checkStack(value: Expr): void {
    if (this.checksStack) {
      this.leaveIf(`${unsigned(value)} < X[${Exchange.StackLimit}]`);
    }
  }

  /** A load from a known address in flash gives a constant. */
  private literalAt({ base, offset }: Address, size: AccessSize): Literal | undefined {
    const constant = constantOf(base);
    if (constant === undefined) {
      return undefined;
    }
    const address = (constant + offset) | 0;
    const bank = this.memory.bankAt(address, size);
    return bank && !bank.writable && address % size === 0
      ? { address, size, value: bank.data.get(address - bank.base, size) }
      : undefined;
  }

  private prepareBranch(): void {
    const { instruction } = this.node.site.step;
    if (instruction.kind === 'branch' || instruction.kind === 'compareBranch') {
      const { target, cost } = this.wayBy(instruction.offset);
      this.flow.prepareJump(this.node, cost, target);
    }
  }

  private wayBy(offset: number): { target: number; cost: number } {
    const { address, following, step } = this.node.site;
    const target = (address + PC_AHEAD + offset) | 0;
    return {
      target,
      cost: packedCost(step.cycles + (target === following ? 0 : step.takenCycles)),
    };
  }

  private exitToStep(): number {
    return (this.stepExit ??= this.flow.addExitBefore(this.node, ExitKind.Step));
  }

  private newTemporary(): string {
    const name = `t${this.temporaries++}`;
    this.locals.add(name);
    return name;
  }

  private newTemporaries(count: number): string[] {
    return Array.from({ length: count }, () => this.newTemporary());
  }

  /** An instruction that has made unaligned accesses takes its bytes one by one, while it may. */
  private goesByBytes(size: AccessSize): boolean {
    const isUnaligned = size > 1 && (this.node.site.touched & TOUCHED_UNALIGNED) !== 0;
    if (isUnaligned) {
      this.leaveIf(`(X[${Exchange.Ccr}] & ${CCR_UNALIGN_TRP}) !== 0`);
    }
    return isUnaligned;
  }

  private access(address: Address, size: AccessSize, write: boolean, values: Expr[]): void {
    const banks = this.memory.banks.filter(
      ({ index, writable }) => this.node.site.touched & (1 << index) && (writable || !write),
    );
    this.accesses.write({ address, size, write, values, banks, exit: this.exitToStep() });
  }
}
