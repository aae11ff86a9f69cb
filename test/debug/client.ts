import path from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { onTestFinished } from 'vitest';
import { Adapter } from '../../runtime/debug/adapter';
import { Connection } from '../../runtime/debug/connection';
import { packagePath } from '../../runtime/support/files';

export const bundled = (file: string) => packagePath('runtime', 'firmware', file);

// Only there to turn a hang into a failure that says what was awaited.
const PATIENCE_MS = 60_000;

/** A DAP client that knows nothing of the adapter but its messages. */
export class DapClient {
  /** Every message received, in order. */
  readonly received: (Dap.Event | Dap.Response)[] = [];
  stopped!: Dap.StoppedEvent['body'] & { stage?: string; loss?: string };

  private readonly connection = new Connection();
  private readonly adapter = new Adapter(this.connection);
  private readonly listeners = new Set<() => void>();
  private seq = 0;

  constructor() {
    this.connection.onDidSendMessage((message) => {
      this.received.push(JSON.parse(JSON.stringify(message)));
      this.listeners.forEach((listener) => listener());
    });
  }

  /** Launches at full speed and stopped at the reset, unless the attributes say otherwise. */
  static async launch(attributes: object = {}) {
    const client = new DapClient();
    onTestFinished(() => client.close());
    await client.start(attributes);
    return client;
  }

  async start(attributes: object, abilities: object = {}) {
    const launch = { speed: 'max', stopOnEntry: true, ...attributes };
    await this.request('initialize', { adapterID: 'rtlab', ...abilities });
    await this.request('launch', launch);
    await (launch.stopOnEntry ? this.go('configurationDone') : this.request('configurationDone'));
  }

  close() {
    this.adapter.close();
  }

  /** Gives the response's body, or throws its message. */
  async request(command: string, args?: object) {
    const seq = ++this.seq;
    const from = this.received.length;
    this.connection.handleMessage({
      seq,
      type: 'request',
      command,
      arguments: args,
    } as Dap.Request);
    const response = await this.until(command, () =>
      (this.received.slice(from) as Dap.Response[]).find((it) => it.request_seq === seq),
    );
    if (!response.success) {
      throw new Error(response.message);
    }
    return response.body;
  }

  events(name: string, from = 0) {
    return (this.received.slice(from) as Dap.Event[])
      .filter((message) => message.event === name)
      .map((message) => message.body);
  }

  event(name: string, from = 0) {
    return this.until(name, () => this.events(name, from)[0]);
  }

  output(category = 'stdout') {
    return this.events('output')
      .filter((event) => event.category === category)
      .map((event) => event.output)
      .join('');
  }

  printed(text: string) {
    return this.until(text, () => this.output().includes(text) || undefined);
  }

  /** Sends a request that moves the firmware, and gives the top frame at the stop that follows. */
  async go(command: string, args: object = {}) {
    const from = this.received.length;
    await this.request(command, { threadId: this.stopped?.threadId, ...args });
    this.stopped = await this.event('stopped', from);
    return (await this.stack())[0];
  }

  async stack(threadId = this.stopped.threadId): Promise<Dap.StackFrame[]> {
    return (await this.request('stackTrace', { threadId })).stackFrames;
  }

  async names(threadId?: number) {
    return (await this.stack(threadId)).map(({ name }) => name);
  }

  async threads(): Promise<Dap.Thread[]> {
    return (await this.request('threads')).threads;
  }

  /** The name of the thread that the last stop was in. */
  async threadName() {
    const thread = (await this.threads()).find(({ id }) => id === this.stopped.threadId);
    return thread!.name.split(' ')[0];
  }

  async evaluate(expression: string, depth = 0, context = 'repl') {
    const frameId = (await this.stack())[depth].id;
    return this.request('evaluate', { expression, frameId, context });
  }

  async value(expression: string, depth = 0): Promise<string> {
    return (await this.evaluate(expression, depth)).result;
  }

  async number(expression: string, depth = 0) {
    return parseInt(await this.value(expression, depth));
  }

  async children({ variablesReference }: { variablesReference: number }) {
    const { variables } = await this.request('variables', { variablesReference });
    const entries = (variables as Dap.Variable[]).map((row) => [row.name, row] as const);
    return Object.fromEntries(entries);
  }

  async scope(name: string, frameId?: number): Promise<Dap.Scope> {
    const { scopes } = await this.request('scopes', {
      frameId: frameId ?? (await this.stack())[0].id,
    });
    return scopes.find((scope: Dap.Scope) => scope.name === name);
  }

  async breakAt(file: string, ...places: (number | Dap.SourceBreakpoint)[]) {
    const breakpoints = places.map((it) => (typeof it === 'number' ? { line: it } : it));
    const source = { path: file, name: path.basename(file) };
    const body = await this.request('setBreakpoints', { source, breakpoints });
    return body.breakpoints as Dap.Breakpoint[];
  }

  async breakIn(...functions: (string | Dap.FunctionBreakpoint)[]) {
    const breakpoints = functions.map((it) => (typeof it === 'string' ? { name: it } : it));
    const body = await this.request('setFunctionBreakpoints', { breakpoints });
    return body.breakpoints as Dap.Breakpoint[];
  }

  /** Runs to a function or a line, and leaves no breakpoint of that kind behind. */
  async runTo(place: string, line?: number) {
    const [{ verified, message }] = await (line ? this.breakAt(place, line) : this.breakIn(place));
    if (!verified) {
      throw new Error(message);
    }
    const frame = await this.go('continue');
    await (line ? this.breakAt(place) : this.breakIn());
    return frame;
  }

  async watch(name: string, options: Partial<Dap.DataBreakpoint> = {}) {
    const frameId = (await this.stack())[0].id;
    const { dataId } = await this.request('dataBreakpointInfo', { name, frameId });
    await this.request('setDataBreakpoints', { breakpoints: [{ dataId, ...options }] });
  }

  /** Runs the demo until its shell waits for a key. */
  async runToPrompt() {
    await this.breakIn({ name: 'rt_tick_increase', hitCondition: '5' });
    await this.go('continue');
    await this.breakIn();
  }

  state() {
    return this.request('rtlab/state');
  }

  async cycle(): Promise<number> {
    return (await this.request('rtlab/inspect', {})).cycle;
  }

  private until<T>(what: string, find: () => T | undefined) {
    return new Promise<T>((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(
          new Error(
            `No ${what} came. Output:\n${this.output().slice(-500)}${this.output('stderr')}`,
          ),
        );
      }, PATIENCE_MS);
      const look = () => {
        const found = find();
        if (found !== undefined) {
          clearTimeout(timer);
          this.listeners.delete(look);
          resolve(found);
        }
      };
      this.listeners.add(look);
      look();
    });
  }
}
