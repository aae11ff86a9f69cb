import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { command } from '../command';
import { DEBUG_TYPE, type Runs } from '../debug/runs';
import { exportTrace } from './actions';
import { Panel, VIEW_TYPE } from './panel';

const SOURCE_AND_PANEL = { orientation: 0, groups: [{ size: 0.56 }, { size: 0.44 }] };

/** Whether a message from the adapter may mean that the machine has changed: a stop, an edit. */
function mayChangeMachine(message: DebugProtocol.Response | DebugProtocol.Event): boolean {
  return 'command' in message
    ? message.command !== 'rtlab/inspect'
    : message.event !== 'rtlab/status';
}

/** A column for the panel alone. VS Code locks such a column, so that no source opens over it. */
async function makeColumn(): Promise<vscode.ViewColumn> {
  const groups = vscode.window.tabGroups.all;
  if (groups.length === 1) {
    // Asked for a second column, VS Code would use the first one while that is empty.
    await vscode.commands.executeCommand('vscode.setEditorLayout', SOURCE_AND_PANEL);
    return vscode.ViewColumn.Two;
  }
  const last = groups[groups.length - 1];
  return last.tabs.length === 0 ? last.viewColumn : groups.length + 1;
}

/** There is one panel at most. It shows the run that the debug toolbar controls. */
export function registerPanel(runs: Runs): vscode.Disposable[] {
  let panel: Panel | undefined;
  const adopt = (view: vscode.WebviewPanel): void => {
    panel = new Panel(view);
    panel.follow(runs.active);
    view.onDidDispose(() => (panel = undefined));
  };
  const open = async (preserveFocus: boolean): Promise<void> => {
    const viewColumn = panel ? undefined : await makeColumn();
    // Another run may have opened it meanwhile.
    if (panel || !viewColumn) {
      panel?.reveal(preserveFocus);
    } else {
      adopt(
        vscode.window.createWebviewPanel(VIEW_TYPE, 'RT-Thread Lab', { viewColumn, preserveFocus }),
      );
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
        void open(true);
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
