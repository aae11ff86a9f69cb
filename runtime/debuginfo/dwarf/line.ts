/** `.debug_line`: runs a unit's line program. */

import type { Reader } from '../reader';
import { withoutThumbBit } from '../target';
import type { LineHeader } from './line-header';

const Opcode = {
  extended: 0,
  copy: 1,
  advance_pc: 2,
  advance_line: 3,
  set_file: 4,
  set_column: 5,
  negate_stmt: 6,
  const_add_pc: 8,
  fixed_advance_pc: 9,
  set_prologue_end: 10,
} as const;
const Extended = { end_sequence: 1, set_address: 2, define_file: 3 } as const;
const LAST_SPECIAL_OPCODE = 255;

export interface LineRow {
  address: number;
  file: number;
  line: number;
  column: number;
  isStatement: boolean;
  endsPrologue: boolean;
}

/** Rows for one stretch of code, which stops just before `end`. */
export interface LineSequence {
  rows: LineRow[];
  end: number;
}

class LineMachine {
  private rows: LineRow[] = [];
  private state: LineRow;

  constructor(private readonly header: LineHeader) {
    this.state = this.initialState();
  }

  /** Runs one instruction, and gives the sequence that it ends, if it does. */
  step(program: Reader): LineSequence | undefined {
    const { header } = this;
    const opcode = program.u8();
    if (opcode === Opcode.extended) {
      return this.runExtended(program.slice(program.uleb()));
    }
    if (opcode < header.opcodeBase) {
      this.runStandard(opcode, program);
    } else {
      this.advanceAsSpecial(opcode);
      this.state.line += header.lineBase + ((opcode - header.opcodeBase) % header.lineRange);
      this.addRow();
    }
    return undefined;
  }

  private initialState(): LineRow {
    const isStatement = this.header.defaultIsStatement;
    return { address: 0, file: 1, line: 1, column: 0, isStatement, endsPrologue: false };
  }

  private addRow(): void {
    this.rows.push({ ...this.state });
    this.state.endsPrologue = false;
  }

  private advanceAsSpecial(opcode: number): void {
    const { opcodeBase, lineRange, instructionLength } = this.header;
    this.state.address += instructionLength * Math.floor((opcode - opcodeBase) / lineRange);
  }

  private runStandard(opcode: number, program: Reader): void {
    const { state, header } = this;
    switch (opcode) {
      case Opcode.copy:
        this.addRow();
        break;
      case Opcode.advance_pc:
        state.address = (state.address + header.instructionLength * program.uleb()) >>> 0;
        break;
      case Opcode.advance_line:
        state.line += program.sleb();
        break;
      case Opcode.set_file:
        state.file = program.uleb();
        break;
      case Opcode.set_column:
        state.column = program.uleb();
        break;
      case Opcode.negate_stmt:
        state.isStatement = !state.isStatement;
        break;
      case Opcode.const_add_pc:
        this.advanceAsSpecial(LAST_SPECIAL_OPCODE);
        break;
      case Opcode.fixed_advance_pc:
        state.address += program.u16();
        break;
      case Opcode.set_prologue_end:
        state.endsPrologue = true;
        break;
      default:
        for (let left = header.operandCounts[opcode - 1]; left > 0; left--) {
          program.uleb();
        }
    }
  }

  private runExtended(instruction: Reader): LineSequence | undefined {
    const opcode = instruction.atEnd ? undefined : instruction.u8();
    if (opcode === Extended.end_sequence) {
      const sequence = { rows: this.rows, end: this.state.address };
      this.rows = [];
      this.state = this.initialState();
      return sequence;
    }
    if (opcode === Extended.set_address) {
      this.state.address = withoutThumbBit(instruction.u32());
    } else if (opcode === Extended.define_file) {
      this.header.defineFile(instruction);
    }
    return undefined;
  }
}

export function* runLineProgram(header: LineHeader): Generator<LineSequence> {
  const machine = new LineMachine(header);
  const { program } = header;
  while (!program.atEnd) {
    const sequence = machine.step(program);
    if (sequence && sequence.rows.length > 0) {
      yield sequence;
    }
  }
}
