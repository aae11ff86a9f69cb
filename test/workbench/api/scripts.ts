import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import {
  command,
  launch,
  shell,
  started,
  test,
  textOf,
  untilShown,
  workspaceFile,
  writeFile,
} from './editor';

async function completionsAtEnd(name: string, text: string) {
  const document = await vscode.workspace.openTextDocument(writeFile(name, text));
  const { items } = await vscode.commands.executeCommand<vscode.CompletionList>(
    'vscode.executeCompletionItemProvider',
    document.uri,
    document.positionAt(text.length),
  );
  return items.filter((item) => item.kind !== vscode.CompletionItemKind.Text).map((i) => i.label);
}

test('Run in finsh starts the demo and types a script saved as UTF-16', async () => {
  const text = '\ufeff# 注释\r\nlist_device\r\nlist_thread\r\n';
  await command('runInFinsh', writeFile('check.msh', Buffer.from(text, 'utf16le')));
  const terminal = await shell();
  await untilShown(terminal, /Character Device.*tshell/s);
  assert.doesNotMatch(textOf(terminal), /#|not found/);
});

test('Run in finsh types only the selection', async () => {
  const editor = await vscode.window.showTextDocument(
    writeFile('part.msh', 'list_device\nlist_thread\n'),
  );
  assert.equal(editor.document.languageId, 'msh');
  editor.selection = new vscode.Selection(1, 0, 2, 0);
  await command('runInFinsh');
  const terminal = await shell();
  await untilShown(terminal, /tshell/);
  assert.doesNotMatch(textOf(terminal), />list_device/);
});

test('Save Run as Scenario writes a test that replays what was typed', async () => {
  const session = await started(() => command('runDemo'));
  const terminal = await shell();
  terminal.sendText('list_thread');
  await untilShown(terminal, /tshell/);
  const file = workspaceFile('saved.rtlab.yaml');
  await command('saveScenario', file);
  assert.match(vscode.window.activeTextEditor!.document.getText(), /type: .*list_thread/);
  await session.stop();

  const verdict = new Promise((resolve) =>
    vscode.debug.onDidReceiveDebugSessionCustomEvent(
      ({ event, body }) => event === 'rtlab/scenario' && resolve(body.passed),
    ),
  );
  const replay = await launch({ scenario: file.fsPath });
  assert.equal(await verdict, true);
  await replay.ended();
});

test('scenario and board files have completion from their schemas', async () => {
  const steps = await completionsAtEnd('new.rtlab.yaml', 'steps:\n  - wait: 1s\n  - ');
  assert.ok(['expect', 'type', 'send', 'wait', 'device'].every((step) => steps.includes(step)));
  assert.ok(!steps.includes('program'));
  assert.ok((await completionsAtEnd('board.yaml', '')).includes('parts'));
});
