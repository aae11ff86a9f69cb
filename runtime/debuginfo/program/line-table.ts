import { type LineRow, type LineSequence, runLineProgram } from '../dwarf/line';
import { isDiscarded } from '../dwarf/sections';
import type { Unit } from '../dwarf/unit';
import { groupBy, RangeIndex } from '../lookup';
import type { AddressRange } from '../target';

export interface SourceLine {
  /** The compiler's path, joined to its folder, with forward slashes. See `SourceLocator`. */
  file: string;
  line: number;
}

/** A run of instructions that belong to one line. In optimised code, lines may share a run. */
export interface LineEntry extends SourceLine, AddressRange {
  column: number;
  /** Whether `start` is a place to stop when stepping. */
  isStatement: boolean;
  endsPrologue: boolean;
}

export type LineTables = (unit: Unit) => LineTable;

/** Line 0 is code that the compiler made up: it counts as part of the line before. */
function withoutLineZero(rows: LineRow[]): LineRow[] {
  let previous: LineRow | undefined;
  return rows.flatMap((row) => {
    if (row.line > 0) {
      previous = row;
      return row;
    }
    return previous ? { ...row, file: previous.file, line: previous.line, isStatement: false } : [];
  });
}

/** The lines of one unit. */
export class LineTable {
  /** In address order within each sequence. */
  readonly entries: LineEntry[] = [];
  /** Statements whose code the linker left out. */
  readonly discarded: SourceLine[] = [];
  private readonly all: RangeIndex<LineEntry>;
  private readonly shown: RangeIndex<LineEntry>;

  constructor(unit: Unit) {
    const header = unit.lineHeader();
    for (const sequence of header ? unit.damage.salvage(runLineProgram(header)) : []) {
      this.add(sequence, header?.files ?? []);
    }
    this.all = new RangeIndex(this.entries);
    const runs = groupBy(this.entries, ({ start }) => start).values();
    // Of the lines at one address, the last statement is the one that the instructions carry out.
    const pick = (run: LineEntry[]): LineEntry => {
      return run.findLast(({ isStatement }) => isStatement) ?? run[run.length - 1];
    };
    this.shown = new RangeIndex(Array.from(runs, pick));
  }

  at(address: number): LineEntry | undefined {
    return this.shown.at(address);
  }

  rowsIn(range: AddressRange): LineEntry[] {
    return this.all.startingIn(range);
  }

  private add(sequence: LineSequence, files: readonly (string | undefined)[]): void {
    const isLinked = !isDiscarded(sequence.rows[0].address);
    const rows = withoutLineZero(sequence.rows);
    let next = 0;
    for (const { address: start, file: number, line, column, isStatement, endsPrologue } of rows) {
      while (next < rows.length && rows[next].address <= start) {
        next++;
      }
      const end = rows.at(next)?.address ?? sequence.end;
      const file = files[number];
      if (file !== undefined && !isLinked) {
        this.discarded.push({ file, line });
      } else if (file !== undefined && start < end) {
        this.entries.push({ file, line, column, start, end, isStatement, endsPrologue });
      }
    }
  }
}
