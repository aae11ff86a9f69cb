import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import {
  command,
  launch,
  liveWorkers,
  shell,
  started,
  test,
  textOf,
  until,
  untilShown,
  writeFile,
} from './editor';

const extension = vscode.extensions.getExtension('rt-driver-lab.rt-driver-lab')!;

test('activation registers every command and starts no worker', async () => {
  await extension.activate();
  const registered = await vscode.commands.getCommands();
  for (const { command } of extension.packageJSON.contributes.commands) {
    assert.ok(registered.includes(command), command);
  }
  assert.equal(liveWorkers.size, 0);
});

test('Run Demo boots in a worker, and its shell answers in a terminal', async () => {
  const session = await started(() => command('runDemo'));
  const terminal = await shell();
  assert.equal(liveWorkers.size, 1);
  terminal.sendText('list_device');
  await untilShown(terminal, /uart1 +Character Device/);
  const { devices } = await session.state();
  assert.ok(devices.some((device) => device.name === 'uart1' && device.refCount > 0));
});

test('Restart clears the terminal and boots again', async () => {
  await started(() => command('runDemo'));
  const terminal = await shell();
  terminal.sendText('list_thread');
  await untilShown(terminal, /tshell/);
  await vscode.commands.executeCommand('workbench.action.debug.restart');
  await until(() => !textOf(terminal).includes('tshell'));
  assert.equal(await shell(), terminal);
});

test('Debug Firmware runs an image', async () => {
  const demo = vscode.Uri.joinPath(extension.extensionUri, 'runtime/firmware/demo.elf');
  const image = writeFile('build/板子 1.axf', readFileSync(demo.fsPath));
  const session = await started(() => command('debugFirmware', image));
  await shell();
  assert.equal(session.debug.configuration.program, image.fsPath);
});

test('Follow Byte stops at each of the four stages', async () => {
  const session = await started(() => command('runDemo'));
  const terminal = await shell();
  const stages = [];
  for (let press = 0; press < 4; press++) {
    await command('followByte');
    if (press === 0) {
      terminal.sendText('x', false);
    }
    stages.push((await session.nextStop()).stage);
  }
  assert.deepEqual(stages, ['isr', 'fifo', 'rx_indicate', 'read']);
});

test('two runs at once keep their input and output apart', async () => {
  const first = await launch({ name: 'first' });
  const firstTerminal = await shell();
  const second = await launch({ name: 'second' });
  const secondTerminal = await shell('finsh (usart1) · second');
  firstTerminal.sendText('alpha');
  secondTerminal.sendText('omega');
  await untilShown(firstTerminal, /alpha/);
  await untilShown(secondTerminal, /omega/);
  assert.doesNotMatch(textOf(firstTerminal) + (await first.state()).ports.usart1.tx, /omega/);
  assert.doesNotMatch(textOf(secondTerminal) + (await second.state()).ports.usart1.tx, /alpha/);

  await first.stop();
  secondTerminal.sendText('list_thread');
  await untilShown(secondTerminal, /tshell/);
});
