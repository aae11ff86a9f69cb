import * as vscode from 'vscode';
import { UserError } from '../../runtime/support/errors';
import { readUserText } from '../../runtime/support/files';
import { finshCommands } from '../../runtime/support/finsh-script';
import { command } from '../command';
import type { Run } from '../debug/run';
import type { Runs } from '../debug/runs';
import { demoConfiguration } from '../debug/targets';
import type { Terminals } from '../terminal/terminals';
import { startDebugging } from './start';

/** The selection if there is one, and otherwise the whole file. */
function scriptText(clicked: vscode.Uri | undefined): string {
  const editor = vscode.window.activeTextEditor;
  if (clicked && clicked.toString() !== editor?.document.uri.toString()) {
    return readUserText(clicked.fsPath, 'script');
  }
  if (!editor) {
    throw new UserError(vscode.l10n.t('Open a finsh script first.'));
  }
  const { document, selections } = editor;
  const selected = selections.filter((selection) => !selection.isEmpty);
  if (selected.length > 0) {
    return selected.map((selection) => document.getText(selection)).join('\n');
  }
  // The editor may have taken GBK or UTF-16 for UTF-8.
  const isSaved = document.uri.scheme === 'file' && !document.isDirty;
  return isSaved ? readUserText(document.uri.fsPath, 'script') : document.getText();
}

function consoleKnownOrEnded(run: Run): Promise<void> {
  return new Promise((resolve) => {
    if (run.ports.console) {
      resolve();
    } else {
      run.on('rtlab/started', ({ console }) => console && resolve());
      run.on('rtlab/console', () => resolve());
      run.ended.on(resolve);
    }
  });
}

async function runInFinsh(runs: Runs, terminals: Terminals, clicked?: vscode.Uri): Promise<void> {
  const lines = finshCommands(scriptText(clicked));
  if (lines.length === 0) {
    throw new UserError(vscode.l10n.t('There is no command here, only comments or output.'));
  }
  if (!runs.active) {
    await startDebugging(demoConfiguration());
  }
  const run = runs.requireActive();
  await consoleKnownOrEnded(run);
  const console = terminals.consoleOf(run);
  console?.open().show(true);
  console?.typeLines(lines);
}

export function registerRunInFinsh(runs: Runs, terminals: Terminals): vscode.Disposable[] {
  return [command('rtlab.runInFinsh', (file?: vscode.Uri) => runInFinsh(runs, terminals, file))];
}
