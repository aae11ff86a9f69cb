import { EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { LaunchAttributes } from '../../runtime/protocol/requests';
import type { StateReport } from '../../runtime/protocol/state';
import { packagePath } from '../../runtime/support/files';

/** A debug session in a worker, as the extension runs it: with checks, trace and history on. */
export class Session {
  private readonly worker = new Worker(packagePath('dist', 'worker.js'));
  /** Emits events by their name, and responses by their request's number. */
  private readonly messages = new EventEmitter();
  private requests = 0;

  static async launch(attributes: LaunchAttributes): Promise<Session> {
    const session = new Session();
    session.worker.on('message', (message: DebugProtocol.Event | DebugProtocol.Response) =>
      session.messages.emit('event' in message ? message.event : `${message.request_seq}`, message),
    );
    const initialised = session.event('initialized');
    await session.request('initialize', { adapterID: 'rtlab', pathFormat: 'path' });
    const launched = session.request('launch', { ...attributes, terminals: true });
    await Promise.race([initialised, launched]);
    await session.request('configurationDone');
    await launched;
    return session;
  }

  async event<Body>(name: string): Promise<Body> {
    const [event] = (await once(this.messages, name)) as DebugProtocol.Event[];
    return event.body as Body;
  }

  async request<Body>(command: string, args: object = {}): Promise<Body> {
    const seq = ++this.requests;
    this.worker.postMessage({ type: 'request', seq, command, arguments: args });
    const [response] = (await once(this.messages, `${seq}`)) as DebugProtocol.Response[];
    if (!response.success) {
      throw new Error(`${command} failed: ${response.message}`);
    }
    return response.body as Body;
  }

  /** The virtual time and the wall time, in milliseconds. */
  async clocks(): Promise<{ virtual: number; wall: number }> {
    const { timeMs } = await this.request<Pick<StateReport, 'timeMs'>>('rtlab/inspect');
    return { virtual: timeMs, wall: performance.now() };
  }

  async close(): Promise<void> {
    await this.request('disconnect');
    await this.worker.terminate();
  }
}
