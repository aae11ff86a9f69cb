/** The Debug Adapter in a worker thread. DAP messages pass as objects, in both directions. */

import { parentPort } from 'node:worker_threads';
import { Adapter } from './adapter';
import { Connection } from './connection';

const connection = new Connection();
new Adapter(connection).disconnected.on(() => setImmediate(() => parentPort?.close()));
connection.onDidSendMessage((message) => parentPort?.postMessage(message));
parentPort?.on('message', (message) => connection.handleMessage(message));
