/** The Test Explorer's worker thread: each ScenarioRequest is answered by a ScenarioResult. */
import { parentPort } from 'node:worker_threads';
import type { ScenarioRequest } from '../protocol/scenario';
import { runScenario } from './run-scenario';

// An unexpected error ends the worker, and reaches its owner as an `error` event.
parentPort?.on('message', async (request: ScenarioRequest) => {
  parentPort?.postMessage(await runScenario(request));
});
