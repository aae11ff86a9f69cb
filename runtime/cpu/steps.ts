import type { AddressSpace } from './address-space';
import type { AccessSize } from './core';
import { type CoreState, Counter } from './state';
import type { SystemCalls } from './system/system-calls';
import { evaluateSource, type PlacedInstruction, translate } from './translate';
import { type Address, type Emitter, type Expr, type Flag, FLAG_SLOTS } from './translate/emitter';

export interface Step {
  /**
   * Runs the instruction and gives the address of the next, with bit 0 set if the Thumb bit was
   * cleared. A fault is thrown as a `Trap`.
   */
  run: () => number;
  /** Whether a region can hold the instruction. */
  fitsRegion: boolean;
}

/** An instruction whose step counts how often its IT condition passes. */
type Counted = PlacedInstruction & { passes: number };
type Template = (site: Counted, ...operands: number[]) => Step['run'];

/** Writes one instruction as code that works on the state itself, with its operands left open. */
class StepEmitter implements Emitter {
  readonly operands: number[] = [];
  code = '';
  fitsRegion = true;
  flagsAreComparison = false;

  private temporaries = 0;
  private depth = 0;

  number(value: number): Expr {
    return `k${this.operands.push(value) - 1}`;
  }

  register(index: number): Expr {
    return `S[${this.number(index)}]`;
  }

  setRegister(index: number, value: Expr): void {
    this.statement(`${this.register(index)} = ${value}`);
  }

  temporary(value: Expr): Expr {
    const name = `t${this.temporaries++}`;
    this.statement(`const ${name} = ${value}`);
    return name;
  }

  flag(flag: Flag): Expr {
    return `S[${FLAG_SLOTS[flag]}]`;
  }

  setResultFlags(result: Expr): void {
    this.statement(`${this.flag('negative')} = ${this.flag('zero')} = ${result}`);
  }

  setFlag(flag: Flag, value: Expr): void {
    this.statement(`${this.flag(flag)} = ${value}`);
    this.flagsAreComparison = false;
  }

  cycle(): Expr {
    return `F[${Counter.Cycle}]`;
  }

  statement(code: string): void {
    this.code += `${code};`;
  }

  when(condition: Expr, body: () => void): void {
    this.code += `if (${condition}) {`;
    this.depth++;
    body();
    this.depth--;
    this.code += '}';
  }

  passed(body: () => void): void {
    this.statement('site.passes++');
    body();
  }

  load(address: Address, size: AccessSize): Expr {
    return this.temporary(`memory.load(${this.sum(address)}, ${size})`);
  }

  loadLiteral(address: number, size: AccessSize): Expr {
    return this.temporary(`memory.load(${this.number(address)}, ${size})`);
  }

  store(address: Address, size: AccessSize, value: Expr): void {
    this.statement(`memory.store(${this.sum(address)}, ${size}, ${value})`);
  }

  loadWords(address: Address, count: number): Expr[] {
    const first = this.aligned(address);
    return Array.from({ length: count }, (_, index) =>
      this.temporary(`memory.load(${first} + ${index * 4} | 0, 4)`),
    );
  }

  storeWords(address: Address, values: Expr[]): void {
    const first = this.aligned(address);
    values.forEach((value, index) =>
      this.statement(`memory.store(${first} + ${index * 4} | 0, 4, ${value})`),
    );
  }

  jump(target: number): void {
    this.statement(`return ${this.number(target)}`);
  }

  jumpTo(target: Expr): void {
    this.statement(`return ${target} & -2`);
  }

  exchange(target: Expr): void {
    this.statement(`return ${target} ^ 1`);
  }

  system(call: keyof SystemCalls, ...args: Expr[]): Expr {
    if (this.depth === 0) {
      this.leave();
    }
    return this.temporary(`system.${call}(${args.join(', ')})`);
  }

  leaveIf(): void {}

  leave(): void {
    this.fitsRegion = false;
  }

  checkStack(): void {}

  private sum({ base, offset }: Address): Expr {
    return `${base} + ${this.number(offset)} | 0`;
  }

  private aligned(address: Address): Expr {
    const first = this.temporary(this.sum(address));
    this.when(`(${first} & 3) !== 0`, () => this.system('unaligned', first));
    return first;
  }
}

/**
 * Makes single steps. Compiling source is costly, so all instructions of one form share a template:
 * a whole firmware needs a few hundred.
 */
export class StepCompiler {
  private readonly templates = new Map<string, Template>();
  private readonly scope: Record<string, unknown>;

  constructor(state: CoreState, memory: AddressSpace, system: SystemCalls) {
    this.scope = { S: state.words, F: state.counters, memory, system };
  }

  compile(placed: Counted): Step {
    const e = new StepEmitter();
    translate(e, placed);
    e.jump((placed.address + placed.length) | 0);
    let template = this.templates.get(e.code);
    if (!template) {
      const parameters = e.operands.map((_, index) => `k${index}`).join(', ');
      template = evaluateSource<Template>(`(site, ${parameters}) => () => {${e.code}}`, this.scope);
      this.templates.set(e.code, template);
    }
    return { run: template(placed, ...e.operands), fitsRegion: e.fitsRegion };
  }
}
