import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { command } from '../command';
import { DEBUG_TYPE, type Runs } from '../debug/runs';
import { exportTrace } from './actions';
import { Panel, VIEW_TYPE } from './panel';

/** Whether a message from the adapter may mean that the machine has changed: a stop, an edit. */
function mayChangeMachine(message: DebugProtocol.Response | DebugProtocol.Event): boolean {
  return 'command' in message
    ? message.command !== 'rtlab/inspect'
    : message.event !== 'rtlab/status';
}

/** There is one panel at most. It shows the run that the debug toolbar controls. */
export function registerPanel(runs: Runs): vscode.Disposable[] {
  let panel: Panel | undefined;
  const adopt = (view: vscode.WebviewPanel): void => {
    panel = new Panel(view);
    panel.follow(runs.active);
    view.onDidDispose(() => (panel = undefined));
  };
  const open = (preserveFocus: boolean): void => {
    if (panel) {
      panel.reveal(preserveFocus);
    } else {
      // `Beside` would take an empty first column, where sources are about to open.
      const viewColumn = Math.max(vscode.ViewColumn.Two, vscode.window.tabGroups.all.length);
      const where = { viewColumn, preserveFocus };
      adopt(vscode.window.createWebviewPanel(VIEW_TYPE, 'RT-Thread Lab', where));
    }
  };
  const followActive = (): void => panel?.follow(runs.active);

  return [
    vscode.commands.registerCommand('rtlab.showPanel', () => open(false)),
    command('rtlab.exportTrace', () => exportTrace(runs.requireActive())),
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: async (view) => (panel ? view.dispose() : adopt(view)),
    }),
    runs.onDidStart((run) => {
      run.ended.on(followActive);
      followActive();
      if (vscode.workspace.getConfiguration('rtlab').get('panel.openOnStart', true)) {
        open(true);
      }
    }),
    vscode.debug.onDidChangeActiveDebugSession(followActive),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (session) => ({
        onDidSendMessage: (message) => mayChangeMachine(message) && panel?.refresh(session),
      }),
    }),
  ];
}
