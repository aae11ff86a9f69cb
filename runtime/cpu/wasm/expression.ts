/**
 * Compiles the translator's expressions, which are a subset of JavaScript, to WebAssembly.
 *
 * Every value is a 32-bit integer, and a condition is 0 or 1. Nothing in an expression has a side
 * effect. `S[n]` is the nth word of memory, and any other name a local or an intrinsic.
 */
import { type ByteWriter, Op, Type } from './encoding';

interface Operator {
  readonly precedence: number;
  readonly op: Op;
}

/** From the loosest to the tightest, as in JavaScript. */
const LEVELS: Record<string, Op>[] = [
  { '||': Op.I32Or },
  { '&&': Op.I32And },
  { '|': Op.I32Or },
  { '^': Op.I32Xor },
  { '&': Op.I32And },
  { '===': Op.I32Eq, '!==': Op.I32Ne },
  { '<': Op.I32LtS, '<=': Op.I32LeS, '>': Op.I32GtS, '>=': Op.I32GeS },
  { '<<': Op.I32Shl, '>>': Op.I32ShrS, '>>>': Op.I32ShrU },
  { '+': Op.I32Add, '-': Op.I32Sub },
  { '/': Op.I32DivS },
];

const OPERATORS = new Map<string, Operator>(
  LEVELS.flatMap((level, precedence) =>
    Object.entries(level).map(([token, op]) => [token, { precedence, op }]),
  ),
);

interface Intrinsic {
  /** Follows each argument. */
  readonly widen?: Op;
  readonly code: readonly number[];
}

const HIGH_WORD_OF_PRODUCT = [Op.I64Mul, Op.I64Const, 32, Op.I64ShrU, Op.I32WrapI64];

/** What `translate/intrinsics.ts` gives to single steps. */
const INTRINSICS: Record<string, Intrinsic | undefined> = {
  imul: { code: [Op.I32Mul] },
  clz32: { code: [Op.I32Clz] },
  below: { code: [Op.I32LtU] },
  rotateRight: { code: [Op.I32Rotr] },
  divideUnsigned: { code: [Op.I32DivU] },
  highSigned: { widen: Op.I64ExtendI32S, code: HIGH_WORD_OF_PRODUCT },
  highUnsigned: { widen: Op.I64ExtendI32U, code: HIGH_WORD_OF_PRODUCT },
};

const TOKEN = /-?\d+|\w+|[=!]==|>>>|<<|>>|[<>]=|&&|\|\||\S/g;
const WORD_BYTES = 4;

export class ExpressionCompiler {
  private tokens: string[] = [];
  private position = 0;

  constructor(
    private readonly code: ByteWriter,
    private readonly indexOfLocal: (name: string) => number,
  ) {}

  /** Writes code that leaves the value on the stack. */
  compile(source: string): void {
    this.tokens = source.match(TOKEN) ?? [];
    this.position = 0;
    this.conditional();
    if (this.position !== this.tokens.length) {
      this.fail('the end');
    }
  }

  constant(value: number): void {
    this.code.byte(Op.I32Const);
    this.code.signed(value);
  }

  private conditional(): void {
    const { code } = this;
    this.binary(0);
    if (this.take('?')) {
      code.byte(Op.If);
      code.byte(Type.I32);
      this.conditional();
      this.expect(':');
      code.byte(Op.Else);
      this.conditional();
      code.byte(Op.End);
    }
  }

  private binary(loosest: number): void {
    this.operand();
    while (this.position < this.tokens.length) {
      const operator = OPERATORS.get(this.tokens[this.position]);
      if (!operator || operator.precedence < loosest) {
        return;
      }
      this.position++;
      if (operator.op !== Op.I32Or || !this.takeLastZero()) {
        this.binary(operator.precedence + 1);
        this.code.byte(operator.op);
      }
    }
  }

  /** JavaScript needs `| 0` to stay within 32 bits. Here it would only take time. */
  private takeLastZero(): boolean {
    const { tokens, position } = this;
    return (position + 1 === tokens.length || tokens[position + 1] === ')') && this.take('0');
  }

  private operand(): void {
    const { code } = this;
    const token = this.tokens[this.position++] ?? this.fail('an operand');
    if (token === '(') {
      this.conditional();
      this.expect(')');
    } else if (token === '!') {
      this.operand();
      code.byte(Op.I32Eqz);
    } else if (token === '~') {
      this.operand();
      this.constant(-1);
      code.byte(Op.I32Xor);
    } else if (token < 'A') {
      this.constant(this.valueOf(token));
    } else if (token === 'S') {
      this.word();
    } else if (this.take('(')) {
      this.call(INTRINSICS[token] ?? this.fail('an intrinsic'));
    } else {
      code.byte(Op.LocalGet);
      code.unsigned(this.indexOfLocal(token));
    }
  }

  private valueOf(token: string): number {
    const value = Number(token);
    return Number.isInteger(value) ? value : this.fail('a number');
  }

  private word(): void {
    const { code } = this;
    this.expect('[');
    this.constant(0);
    code.byte(Op.I32Load);
    code.byte(0);
    code.unsigned(WORD_BYTES * this.valueOf(this.tokens[this.position++]));
    this.expect(']');
  }

  private call({ widen, code }: Intrinsic): void {
    do {
      this.conditional();
      if (widen) {
        this.code.byte(widen);
      }
    } while (this.take(','));
    this.expect(')');
    code.forEach((byte) => this.code.byte(byte));
  }

  private take(token: string): boolean {
    const isNext = this.position < this.tokens.length && this.tokens[this.position] === token;
    if (isNext) {
      this.position++;
    }
    return isNext;
  }

  private expect(token: string): void {
    if (!this.take(token)) {
      this.fail(token);
    }
  }

  private fail(wanted: string): never {
    throw new SyntaxError(`Expected ${wanted} in "${this.tokens.join(' ')}".`);
  }
}
