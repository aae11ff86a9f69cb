import * as vscode from 'vscode';
import { UserError } from '../../runtime/support/errors';
import { requireTrust } from '../command';
import { Run } from './run';
import { WorkerAdapter } from './worker-adapter';

export const DEBUG_TYPE = 'rtlab';

/** The runs that are going on. Each has a worker of its own. */
export class Runs implements vscode.Disposable {
  private readonly starts = new vscode.EventEmitter<Run>();
  /** Fires before the run's first event. */
  readonly onDidStart = this.starts.event;

  private readonly adapters = new Map<Run, WorkerAdapter>();
  private readonly subscriptions = [
    this.starts,
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor: (session) => this.start(session),
    }),
    vscode.debug.onDidTerminateDebugSession((session) => {
      const run = this.find(session);
      if (run) {
        this.adapters.get(run)?.dispose();
      }
    }),
  ];

  get all(): Run[] {
    return [...this.adapters.keys()];
  }

  /** The run that the debug toolbar controls, or else the latest. */
  get active(): Run | undefined {
    return this.find(vscode.debug.activeDebugSession) ?? this.all.at(-1);
  }

  requireActive(): Run {
    if (!this.active) {
      throw new UserError(
        vscode.l10n.t('No firmware is running. Press F5, or use "RT-Thread Lab: Run Demo".'),
      );
    }
    return this.active;
  }

  dispose(): void {
    for (const disposable of [...this.adapters.values(), ...this.subscriptions]) {
      disposable.dispose();
    }
  }

  private find(session: vscode.DebugSession | undefined): Run | undefined {
    return this.all.find((run) => run.session.id === session?.id);
  }

  private start(session: vscode.DebugSession): vscode.DebugAdapterDescriptor {
    requireTrust();
    const run = new Run(session);
    const adapter = new WorkerAdapter(run);
    this.adapters.set(run, adapter);
    run.ended.on(() => this.adapters.delete(run));
    this.starts.fire(run);
    return new vscode.DebugAdapterInlineImplementation(adapter);
  }
}
