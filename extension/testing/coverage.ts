import * as vscode from 'vscode';
import type { FileCoverage } from '../../runtime/protocol/scenario';

const details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();

export function coveredLines(file: vscode.FileCoverage): vscode.StatementCoverage[] {
  return details.get(file) ?? [];
}

/** The lines that any scenario of a test run has reached. */
export class Coverage {
  private readonly files = new Map<string, Map<number, boolean>>();

  add(coverage: FileCoverage[]): void {
    for (const { path, lines } of coverage) {
      const reached = this.files.get(path) ?? new Map<number, boolean>();
      this.files.set(path, reached);
      for (const [line, hits] of lines) {
        reached.set(line, hits > 0 || reached.get(line) === true);
      }
    }
  }

  reportTo(run: vscode.TestRun): void {
    for (const [path, reached] of this.files) {
      const lines = [...reached].map(
        ([line, ran]) => new vscode.StatementCoverage(ran, new vscode.Position(line - 1, 0)),
      );
      const file = vscode.FileCoverage.fromDetails(vscode.Uri.file(path), lines);
      details.set(file, lines);
      run.addCoverage(file);
    }
  }
}
