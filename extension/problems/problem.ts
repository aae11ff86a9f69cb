import * as vscode from 'vscode';

/** Past the end of any line; VS Code cuts a range to fit. */
const LINE_END = 1000;

export interface Problem {
  uri: vscode.Uri;
  diagnostic: vscode.Diagnostic;
}

/** A line that is counted from 1, less its indentation if the file is open. */
export function lineLocation(file: string, line = 1): vscode.Location {
  const uri = vscode.Uri.file(file);
  const index = Math.max(0, line - 1);
  const open = vscode.workspace.textDocuments.find(
    (document) => document.uri.fsPath === uri.fsPath && index < document.lineCount,
  );
  const start = open?.lineAt(index).firstNonWhitespaceCharacterIndex ?? 0;
  return new vscode.Location(uri, new vscode.Range(index, start, index, LINE_END));
}

/** Replaces all that a collection holds. */
export function publish(collection: vscode.DiagnosticCollection, problems: Problem[]): void {
  collection.clear();
  collection.set(problems.map(({ uri, diagnostic }) => [uri, [diagnostic]]));
}
