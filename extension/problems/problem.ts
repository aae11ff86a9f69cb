import * as vscode from 'vscode';

/** Past the end of any line; VS Code cuts a range to fit. */
const LINE_END = 1000;

export interface Problem {
  uri: vscode.Uri;
  diagnostic: vscode.Diagnostic;
}

/** The whole of a line that is counted from 1. */
export function lineLocation(file: string, line = 1): vscode.Location {
  const index = Math.max(0, line - 1);
  return new vscode.Location(vscode.Uri.file(file), new vscode.Range(index, 0, index, LINE_END));
}

/** Replaces all that a collection holds. */
export function publish(collection: vscode.DiagnosticCollection, problems: Problem[]): void {
  collection.clear();
  collection.set(problems.map(({ uri, diagnostic }) => [uri, [diagnostic]]));
}
