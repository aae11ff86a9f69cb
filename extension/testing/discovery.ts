import path from 'node:path';
import * as vscode from 'vscode';
import { SCENARIO_FILES } from '../debug/targets';

const EXCLUDED = '**/node_modules/**';

function createItem(controller: vscode.TestController, uri: vscode.Uri): vscode.TestItem {
  const name = path.basename(uri.fsPath).replace(/\.rtlab\.ya?ml$/, '');
  const item = controller.createTestItem(uri.toString(), name, uri);
  const folder = path.posix.dirname(vscode.workspace.asRelativePath(uri));
  item.description = folder === '.' ? undefined : folder;
  // A range gives the file a run button in its gutter.
  item.range = new vscode.Range(0, 0, 0, 0);
  return item;
}

/** Keeps one test for each scenario file of the workspace. */
export function discoverScenarios(controller: vscode.TestController): vscode.Disposable[] {
  const discover = async (): Promise<void> => {
    const files = await vscode.workspace.findFiles(SCENARIO_FILES, EXCLUDED);
    const known = (uri: vscode.Uri): vscode.TestItem | undefined =>
      controller.items.get(uri.toString());
    controller.items.replace(files.map((uri) => known(uri) ?? createItem(controller, uri)));
  };
  controller.resolveHandler = discover;
  controller.refreshHandler = discover;
  const watcher = vscode.workspace.createFileSystemWatcher(SCENARIO_FILES, false, true);
  return [
    watcher,
    watcher.onDidCreate((uri) => {
      if (!uri.path.includes('/node_modules/')) {
        controller.items.add(createItem(controller, uri));
      }
    }),
    watcher.onDidDelete((uri) => controller.items.delete(uri.toString())),
    // The watcher says nothing of the files in a folder that is moved or deleted.
    vscode.workspace.onDidRenameFiles(discover),
    vscode.workspace.onDidDeleteFiles(discover),
    vscode.workspace.onDidChangeWorkspaceFolders(discover),
  ];
}
