/** What the API tests share. They run inside the extension host, where vitest cannot. */
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { Worker } from 'node:worker_threads';
import * as vscode from 'vscode';

const PATIENCE_MS = Number(process.env.RTLAB_PATIENCE_MS || 90_000);
const POLL_MS = 10;

export const PROMPT = /(msh|finsh) ?\/?>/;
export const tests: { title: string; body: () => Promise<void> }[] = [];

export function test(title: string, body: () => Promise<void>) {
  tests.push({ title, body });
}

/** Waits for a truthy value. `seen` describes how things stood if it never comes. */
export async function until<T>(probe: () => T | Promise<T>, seen: () => unknown = () => '') {
  const timeout = new Error(`Timed out on ${probe}`);
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const value = await probe();
    if (value) {
      return value;
    }
  }
  timeout.stack = `${timeout.stack}\n${JSON.stringify(await seen())?.slice(-2000)}`;
  throw timeout;
}

export function command(name: string, ...args: unknown[]) {
  return vscode.commands.executeCommand(`rtlab.${name}`, ...args);
}

export function workspaceFile(name: string) {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders![0].uri, name);
}

export function writeFile(name: string, content: string | Uint8Array) {
  const uri = workspaceFile(name);
  mkdirSync(path.dirname(uri.fsPath), { recursive: true });
  writeFileSync(uri.fsPath, content);
  return uri;
}

/** The 0-based line that holds a text. */
export function lineOf(source: string, text: string) {
  return source.slice(0, source.indexOf(text)).split('\n').length - 1;
}

export const liveWorkers = new Set<Worker>();
process.on('worker', (worker) => {
  liveWorkers.add(worker);
  worker.once('exit', () => liveWorkers.delete(worker));
});

/** The API cannot read a terminal, so this listens to what the extension writes to it. */
const written = new WeakMap<vscode.Terminal, string>();
const createdTerminal = (terminal: vscode.Terminal) => {
  const { pty } = terminal.creationOptions as vscode.ExtensionTerminalOptions;
  pty?.onDidWrite((text) => {
    const all = (written.get(terminal) ?? '') + text;
    written.set(terminal, all.split('\x1bc').at(-1)!.slice(-200_000));
  });
};
vscode.window.onDidOpenTerminal(createdTerminal);

export function textOf(terminal: vscode.Terminal) {
  return stripVTControlCharacters(written.get(terminal) ?? '');
}

export async function untilShown(terminal: vscode.Terminal, expected: RegExp) {
  await until(
    () => expected.test(textOf(terminal)),
    () => [String(expected), textOf(terminal)],
  );
}

export function terminalNamed(name: string) {
  return until(
    () => vscode.window.terminals.find((terminal) => terminal.name === name),
    () => vscode.window.terminals.map((terminal) => terminal.name),
  );
}

/** A debug session, with the stops that its adapter has announced. */
export class Session {
  static readonly live = new Set<Session>();
  readonly stops: { threadId: number; reason: string; stage?: string }[] = [];
  /** What it has written to the Debug Console. */
  output = '';

  constructor(readonly debug: vscode.DebugSession) {}

  state() {
    return this.debug.customRequest('rtlab/state');
  }

  /** The innermost frame of the next stop. */
  async nextStop() {
    const stop = await until(() => this.stops.shift());
    const { stackFrames } = await this.debug.customRequest('stackTrace', stop);
    return { ...stop, ...stackFrames[0] };
  }

  async pause() {
    const { threads } = await this.debug.customRequest('threads');
    await this.debug.customRequest('pause', { threadId: threads[0].id });
    return this.nextStop();
  }

  async stop() {
    await vscode.debug.stopDebugging(this.debug);
    await this.ended();
  }

  async ended() {
    await until(() => !Session.live.has(this));
  }
}

vscode.debug.registerDebugAdapterTrackerFactory('rtlab', {
  createDebugAdapterTracker(debug) {
    const session = new Session(debug);
    Session.live.add(session);
    return {
      onDidSendMessage: ({ event, body }) => {
        if (event === 'stopped') {
          session.stops.push(body);
        } else if (event === 'output') {
          session.output += body.output;
        }
      },
    };
  },
});
vscode.debug.onDidTerminateDebugSession(({ id }) =>
  Session.live.forEach((session) => session.debug.id === id && Session.live.delete(session)),
);

/** Does something that starts a run, and returns that run. */
export async function started(action: () => Thenable<unknown>) {
  const before = new Set(Session.live);
  await action();
  return until(() => [...Session.live].find((session) => !before.has(session)));
}

export function launch(attributes: object) {
  const configuration = { type: 'rtlab', request: 'launch', name: 'test', ...attributes };
  const folder = vscode.workspace.workspaceFolders![0];
  return started(() => vscode.debug.startDebugging(folder, configuration));
}

/** Waits for the console's terminal, and for the shell's prompt in it. */
export async function shell(name = 'finsh (usart1)') {
  const terminal = await terminalNamed(name);
  await untilShown(terminal, PROMPT);
  return terminal;
}

export async function resetEditor() {
  await Promise.all([...Session.live].map((session) => session.stop()));
  vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
  vscode.window.terminals.forEach((terminal) => terminal.dispose());
  await until(() => vscode.window.terminals.length === 0);
  await vscode.commands.executeCommand('workbench.action.closeAllEditors');
}
