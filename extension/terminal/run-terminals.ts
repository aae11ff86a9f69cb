import * as vscode from 'vscode';
import type { CustomEvents } from '../../runtime/protocol/requests';
import type { Run } from '../debug/run';
import { resolvePort } from '../pick-port';
import { PortTerminal } from './port-terminal';
import { SerialInput } from './serial-input';

function announceSockets(tcp: Record<string, number>): void {
  for (const [port, number] of Object.entries(tcp)) {
    const text = vscode.l10n.t('{0} listens on {1}.', port, `127.0.0.1:${number}`);
    void vscode.window.showInformationMessage(text);
  }
}

/** The terminals of one run: the console's, and one for each other port that is in use. */
export class RunTerminals {
  private readonly ports = new Map<string, PortTerminal>();
  private readonly input: SerialInput;

  /** `named` puts the run's name in the titles, to tell it from another run. */
  constructor(
    readonly run: Run,
    private readonly named: boolean,
  ) {
    this.input = new SerialInput(run);
    run.on('rtlab/started', ({ console, tcp }) => {
      announceSockets(tcp);
      this.all.forEach((port) => port.restart());
      if (console) {
        this.openConsole(console);
      }
    });
    run.on('rtlab/console', ({ port }) => this.openConsole(port));
    run.on('rtlab/serial', (output) => this.show(output));
    const stopListening = run.on('output', ({ category }) => {
      // A firmware with no serial output may print by semihosting, to the Debug Console.
      if (category === 'stdout' && this.ports.size === 0) {
        stopListening();
        void vscode.commands.executeCommand('workbench.panel.repl.view.focus');
      }
    });
    run.ended.on(() => this.all.forEach((port) => port.end()));
  }

  get all(): PortTerminal[] {
    return [...this.ports.values()];
  }

  get console(): PortTerminal | undefined {
    const { console } = this.run.ports;
    return console === undefined ? undefined : this.port(console);
  }

  /** Opens a port's terminal beside the console's. */
  open(written: string): vscode.Terminal {
    return this.port(resolvePort(this.run, written)).open(this.console?.terminal);
  }

  dispose(): void {
    this.all.forEach((port) => port.dispose());
  }

  private port(name: string): PortTerminal {
    const port = this.ports.get(name) ?? new PortTerminal(name, this.input, () => this.title(name));
    this.ports.set(name, port);
    return port;
  }

  private title(port: string): string {
    const title = port === this.run.ports.console ? `finsh (${port})` : port;
    return this.named ? `${title} · ${this.run.session.name}` : title;
  }

  private openConsole(port: string): void {
    const terminal = this.port(port).open();
    // A port may have had its terminal before it became the console.
    this.all.forEach((each) => each.updateName());
    try {
      [this.run.attributes.openTerminals ?? []].flat().forEach((other) => this.open(other));
    } catch (error) {
      this.run.reportFailure(error);
    }
    terminal.show();
  }

  private show({ port, base64 }: CustomEvents['rtlab/serial']): void {
    // Only the first output opens a terminal, so one that the user closes stays closed.
    if (!this.ports.has(port)) {
      this.port(port).open();
    }
    this.port(port).show(Buffer.from(base64, 'base64'));
  }
}
