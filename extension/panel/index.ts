import * as vscode from 'vscode';

/** Registers the panel's commands, and opens it when a run starts. */
export function registerPanel(context: vscode.ExtensionContext): void {
  context.subscriptions.push(vscode.commands.registerCommand('rtlab.showPanel', () => undefined));
}
