import { Worker } from 'node:worker_threads';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { messageOf } from '../../runtime/support/errors';
import { packagePath } from '../../runtime/support/files';
import { translateEvent, translateResponse } from './labels';
import type { Run } from './run';

type Message = DebugProtocol.ProtocolMessage;

const ENDING_COMMANDS = ['disconnect', 'terminate'];

function isRequest(message: Message): message is DebugProtocol.Request {
  return message.type === 'request';
}

function isResponse(message: Message): message is DebugProtocol.Response {
  return message.type === 'response';
}

function isEvent(message: Message): message is DebugProtocol.Event {
  return message.type === 'event';
}

/** The one form of failure that VS Code takes in silence, with no dialog. */
function cancelled(response: DebugProtocol.Response): DebugProtocol.Response {
  return { ...response, success: false, command: 'canceled', message: 'canceled' };
}

/** Carries DAP between VS Code and the worker thread that holds the adapter and the machine. */
export class WorkerAdapter implements vscode.DebugAdapter {
  private readonly messages = new vscode.EventEmitter<Message>();
  readonly onDidSendMessage = this.messages.event;

  private readonly worker = new Worker(packagePath('dist', 'worker.js'));
  private readonly unanswered = new Map<number, DebugProtocol.Request>();
  private gone = false;

  constructor(private readonly run: Run) {
    this.worker.on('message', (message: Message) => this.receive(message));
    this.worker.on('error', (error) => this.crash(error));
    this.worker.on('exit', (status) => this.crash(`exit status ${status}`));
  }

  handleMessage(message: Message): void {
    if (isRequest(message)) {
      this.unanswered.set(message.seq, message);
    }
    if (this.gone) {
      this.answerForWorker();
    } else {
      this.worker.postMessage(message);
    }
  }

  dispose(): void {
    this.stopWorker();
    this.messages.dispose();
  }

  private receive(message: Message): void {
    if (this.gone) {
      return;
    }
    if (isEvent(message)) {
      this.passEvent(message);
    } else if (isResponse(message)) {
      this.passResponse(message);
    }
  }

  private passEvent(event: DebugProtocol.Event): void {
    this.run.deliver(event.event, event.body);
    // Only the terminals want serial output, and there is a lot of it.
    if (event.event !== 'rtlab/serial') {
      translateEvent(event);
      this.messages.fire(event);
    }
  }

  private passResponse(response: DebugProtocol.Response): void {
    this.unanswered.delete(response.request_seq);
    if (response.command === 'launch' && this.run.buildFailed) {
      // VS Code's dialog would block the editor, offer launch.json and cover the Problems view.
      void vscode.window.showErrorMessage(response.message ?? '');
      this.messages.fire(cancelled(response));
      return;
    }
    translateResponse(response);
    this.messages.fire(response);
    if (response.command === 'disconnect') {
      this.stopWorker();
      this.answerForWorker();
    }
  }

  private stopWorker(): void {
    if (!this.gone) {
      this.gone = true;
      void this.worker.terminate();
      this.run.end();
    }
  }

  private crash(error: unknown): void {
    if (this.gone) {
      return;
    }
    this.stopWorker();
    const text = vscode.l10n.t('The emulator crashed, so the run has ended: {0}', messageOf(error));
    void vscode.window.showErrorMessage(text);
    const details = error instanceof Error ? error.stack : text;
    this.emit('output', { category: 'stderr', output: `${details}\n` });
    this.answerForWorker();
    this.emit('terminated');
  }

  /** VS Code waits for every answer, above all for those that end the session. */
  private answerForWorker(): void {
    for (const { seq, command } of this.unanswered.values()) {
      const answer = { seq: 0, type: 'response', request_seq: seq, command, success: true };
      this.messages.fire(ENDING_COMMANDS.includes(command) ? answer : cancelled(answer));
    }
    this.unanswered.clear();
  }

  private emit(event: string, body?: object): void {
    const message: DebugProtocol.Event = { seq: 0, type: 'event', event, body };
    this.messages.fire(message);
  }
}
