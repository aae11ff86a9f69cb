import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as vscode from 'vscode';
import {
  command,
  launch,
  liveWorkers,
  shell,
  started,
  terminalNamed,
  test,
  textOf,
  until,
  untilShown,
  writeFile,
} from './editor';

const MEGABYTE = 1024 * 1024;

const FLOOD = String.raw`
#include <board.h>
#include <rtthread.h>

int main(void)
{
    USART1->BRR = 16;
    for (int kilobytes = 0;; kilobytes++)
    {
        rt_kprintf("%d KB\n", kilobytes);
        for (int line = 0; line < 16; line++)
            rt_kprintf("%-62s\n", "flood");
    }
}
`;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Of the extension host's own thread. */
function memoryInUse() {
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

test('a worker that dies ends its run with a message, and the next run works', async () => {
  const session = await started(() => command('runDemo'));
  const terminal = await shell();
  await Promise.all([...liveWorkers].map((worker) => worker.terminate()));
  await session.ended();
  assert.match(session.output, /The emulator crashed/);
  await untilShown(terminal, /The run has ended/);

  await started(() => command('runDemo'));
  await until(() => !vscode.window.terminals.includes(terminal));
  await shell();
});

test('a firmware that prints without end leaves memory bounded and can be paused', async () => {
  const session = await launch({ sources: [writeFile('flood.c', FLOOD).fsPath], speed: 'max' });
  const terminal = await terminalNamed('finsh (usart1)');
  const kilobytes = () => Number(/(\d+) KB\D*$/.exec(textOf(terminal).slice(-2000))?.[1]);
  const floodWith = async (hundredsOfKilobytes: number) => {
    for (let count = 0; count < hundredsOfKilobytes; count++) {
      const start = await until(kilobytes);
      await until(() => kilobytes() >= start + 100, kilobytes);
    }
  };
  await floodWith(3);
  const before = memoryInUse();
  await floodWith(10);
  const growth = memoryInUse() - before;
  assert.ok(growth < MEGABYTE / 2, `1 MB of output took ${growth} bytes`);
  assert.equal((await session.pause()).reason, 'pause');
});

test('50 starts and stops leave no worker, terminal or memory behind', async () => {
  const ptys: WeakRef<object>[] = [];
  const startAndStop = async (times: number) => {
    for (let count = 0; count < times; count++) {
      const earlier = new Set(vscode.window.terminals);
      const session = await started(() => command('runDemo'));
      const terminal = await until(() => vscode.window.terminals.find((one) => !earlier.has(one)));
      ptys.push(new WeakRef((terminal.creationOptions as vscode.ExtensionTerminalOptions).pty));
      await session.stop();
    }
    await until(() => liveWorkers.size === 0 && vscode.window.terminals.length === 1);
  };
  await startAndStop(5);
  const before = memoryInUse();
  await startAndStop(45);
  const growth = memoryInUse() - before;
  assert.ok(growth < 2 * MEGABYTE, `45 runs took ${growth} bytes`);
  // Each leads to all else that the extension keeps of its run.
  const kept = ptys.filter((pty) => pty.deref()).length;
  assert.ok(kept <= 2, `${kept} runs are still in memory, in ${growth} bytes`);
});
