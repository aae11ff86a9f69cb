import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { ProtocolClient } from '@vscode/debugadapter-testsupport/lib/protocolClient';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serveStdio } from '../../runtime/debug/stdio';
import { build } from '../debuginfo/programs';
import { scratchFolder } from '../support/tools';
import { bundled, DapClient } from './client';
import { lineInFile } from './programs';

const device = bundled('device/device.c');
const registerLine = lineInFile(device, 'rt_object_init(', 'rt_err_t rt_device_register');

function newClient() {
  const client = new DapClient();
  onTestFinished(() => client.close());
  return client;
}

describe('the start of a session', () => {
  it.each([
    ['launch', 'breakpoints', 'configurationDone'],
    ['breakpoints', 'launch', 'configurationDone'],
    ['breakpoints', 'configurationDone', 'launch'],
  ])('may go %s, %s, %s, with no wait for answers', async (...order) => {
    const client = newClient();
    await client.request('initialize', { adapterID: 'rtlab' });
    await client.event('initialized');
    await Promise.all(
      order.map((it) =>
        it === 'breakpoints' ? client.breakAt(device, registerLine) : client.request(it),
      ),
    );
    const { threadId } = await client.event('stopped');
    expect((await client.stack(threadId))[0]).toMatchObject({
      name: 'rt_device_register',
      line: registerLine,
    });
    expect((await client.threads())[0].id).toBe(threadId);
  });

  it('answers each request before the events that it causes', async () => {
    const client = await DapClient.launch();
    await client.request('continue', { threadId: 1 });
    await client.go('pause');
    await client.go('restart');
    const order = client.received
      .map((message) => ('event' in message ? message.event : message.command))
      .filter((name) => /^(initialize|configurationDone|stopped|pause|restart)/.test(name));
    expect(order.join(' ')).toBe(
      'initialize initialized configurationDone stopped pause stopped restart stopped',
    );
    expect(client.received.map(({ seq }) => seq)).toEqual(client.received.map((_, at) => at + 1));
  });

  it('verifies, by an event, a breakpoint that was set before the launch', async () => {
    const client = newClient();
    const [pending] = await client.breakAt(device, registerLine);
    expect(pending).toMatchObject({ verified: false, reason: 'pending' });
    await client.start({});
    expect(client.events('breakpoint')).toMatchObject([
      { breakpoint: { id: pending.id, verified: true } },
    ]);
  });

  it('follows a client that counts lines from 0 and writes URIs', async () => {
    const client = newClient();
    await client.start({}, { linesStartAt1: false, pathFormat: 'uri' });
    const uri = pathToFileURL(device).href;
    await client.breakAt(uri, registerLine - 1);
    expect(await client.go('continue')).toMatchObject({
      line: registerLine - 1,
      source: { path: uri },
    });
  });

  it.each([
    [{ program: 'missing.elf' }, /missing\.elf: no such file/],
    [{ speed: 'maximum' }, /"speed" cannot be "maximum". Did you mean "max"/],
    [{ send: ['usart9@1ms:x'] }, /Unknown port "usart9"/],
    [{ send: 'usart1@1ms:x' }, /"send" must be a list/],
    [{ board: 'stm32f407' }, /stm32f407/],
    [{ checks: { 'irq-strom': false } }, /Did you mean "irq-storm"/],
  ])('refuses %o by its cause, and takes a good launch afterwards', async (attributes, cause) => {
    const client = newClient();
    await expect(client.request('launch', attributes)).rejects.toThrow(cause);
    await client.start({ type: 'rtlab', name: 'Demo', program: null });
    expect(client.stopped.reason).toBe('entry');
  });

  it('refuses requests that are unknown, malformed or too early', async () => {
    const client = newClient();
    await expect(client.request('attach')).rejects.toThrow('not supported');
    await expect(client.request('next')).rejects.toThrow('Send "launch" first');
    await client.start({});
    await expect(client.request('rtlab/send', { port: 'usart1' })).rejects.toThrow('"text"');
    await expect(client.request('evaluate')).rejects.toThrow('Expected a value');
    expect((await client.go('next')).name).toBe('Reset_Handler');
  });
});

describe('a restart', () => {
  it('finds a watched global again where the new build has put it', async () => {
    const cwd = scratchFolder({ 'app.c': 'int count;\nint main(void) { return ++count; }' });
    const client = await DapClient.launch({ cwd, sources: ['app.c'] });
    await client.watch('count', { condition: 'count == 1' });
    const address = await client.number('&count');
    const more =
      'int more[64] = { 1 };\nint rt_application_init(void) { return more[0] + ++count; }';
    writeFileSync(path.join(cwd, 'app.c'), `int count;\n${more}`);
    await client.go('restart');
    expect(await client.number('&count')).not.toBe(address);
    expect((await client.go('continue')).name).toBe('rt_application_init');
  });

  const program = (text: string) =>
    `#include <rtthread.h>\nint main(void) {\n  rt_kprintf("${text}\\n");\n  return 0;\n}\n`;

  it('rebuilds the sources, keeps the breakpoints, and survives a build that fails', async () => {
    const cwd = scratchFolder({ '我的 驱动/app.c': program('first') });
    const file = path.join(cwd, '我的 驱动', 'app.c');
    const client = newClient();
    await client.start({ cwd, sources: ['我的 驱动\\app.c'] }, { supportsProgressReporting: true });
    await client.breakAt(file, 4);
    await client.go('continue');

    writeFileSync(file, 'int main(void) {\n  return oops;\n}\n');
    await expect(client.request('restart')).rejects.toThrow('oops');
    expect(client.events('rtlab/build').at(-1)).toMatchObject({
      ok: false,
      diagnostics: { 0: { file, line: 2 } },
    });
    expect((await client.stack())[0].name).toBe('main');

    writeFileSync(file, program('second'));
    await client.go('restart');
    expect(await client.go('continue')).toMatchObject({ line: 4, source: { path: file } });
    expect(client.output()).toMatch(/first[^]*second/);
    expect([client.events('progressStart').length, client.events('progressEnd').length]).toEqual([
      3, 3,
    ]);
  });
});

describe('the end of a firmware', () => {
  const SEMIHOSTING = `
    static void host(int call, const void *argument) {
      __asm volatile("mov r0, %0; mov r1, %1; bkpt 0xab" : : "r"(call), "r"(argument) : "r0", "r1", "memory");
    }`;
  const bare = (body: string) =>
    build(['end.c'], { 'end.c': `${SEMIHOSTING}\nint main(void) { ${body} }` });

  it('gives its output, its status and then terminated', async () => {
    const program = bare('host(4, "再见\\n"); host(0x20, (int[]){ 0x20026, 3 });');
    const client = await DapClient.launch({ program, stopOnEntry: false });
    await client.event('terminated');
    expect([client.output(), client.events('exited')]).toEqual(['再见\n', [{ exitCode: 3 }]]);
    expect((await client.state()).exitStatus).toBe(3);
    await expect(client.request('continue')).rejects.toThrow('has ended');
  });

  it('stops at a lock-up, from which it can go back but not on', async () => {
    const program = bare('__asm volatile("cpsid f; udf 0");');
    const client = await DapClient.launch({ program });
    await client.go('continue');
    expect(client.stopped.reason).toBe('exception');
    expect((await client.go('stepBack', { granularity: 'instruction' })).name).toBe('main');
    await client.go('continue');
    await client.request('continue');
    expect(await client.event('exited')).toEqual({ exitCode: 1 });
  });

  it('never comes for one that prints without end, which can still be paused', async () => {
    const program = bare('for (;;) host(4, "0123456789012345678901234567890123456789\\n");');
    const client = await DapClient.launch({ program, stopOnEntry: false });
    await client.printed('0123');
    await client.go('pause');
    const lengths = client.events('output').map(({ output }) => output.length);
    expect(Math.max(...lengths)).toBeLessThan(256 * 1024);
  });
});

describe('input and output', () => {
  it('holds a paste typed while stopped, and paces it so that the FIFO loses nothing', async () => {
    const client = await DapClient.launch({ terminals: true });
    const text = `${'version\r'.repeat(30)}list_device\r`;
    expect(await client.request('rtlab/send', { text, paced: true })).toEqual({ waiting: true });
    await client.runTo('list_device');
    const serial = client.events('rtlab/serial').map(({ base64 }) => Buffer.from(base64, 'base64'));
    expect(
      Buffer.concat(serial)
        .toString()
        .match(/>version\r/g),
    ).toHaveLength(30);
    expect([client.output(), (await client.state()).findings]).toEqual(['', []]);
    expect(client.events('rtlab/console')).toEqual([{ port: 'usart1' }]);
  });

  it('reaches a TCP client, in real time', async () => {
    const client = await DapClient.launch({
      speed: 'realtime',
      stopOnEntry: false,
      tcp: { UART1: 0 },
    });
    await client.printed('msh >');
    const socket = connect(client.events('rtlab/started')[0].tcp.usart1, '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    socket.write('?');
    expect(String((await once(socket, 'data'))[0])).toContain('?');
  });

  it('calls a device from a stop, and lets a breakpoint in its driver stop the call', async () => {
    const client = await DapClient.launch();
    await client.runToPrompt();
    const open = { device: 'uart2', operation: 'open', oflag: 3 };
    expect(await client.request('rtlab/callDevice', open)).toEqual({ result: 0 });
    await client.breakIn('stm32_putc');
    const from = client.received.length;
    const reply = client.request('rtlab/callDevice', {
      device: 'uart2',
      operation: 'write',
      pos: 0,
      data: [65],
    });
    client.stopped = await client.event('stopped', from);
    expect(await client.number('c')).toBe(65);
    await client.request('continue');
    expect(await reply).toEqual({ result: 1 });
  });

  it('injects a fault, drives a pin, and hides a check that is turned off', async () => {
    const client = await DapClient.launch({ stopOnFindings: true });
    await client.runToPrompt();
    await client.request('rtlab/drivePin', { pin: 'PA0', level: 0 });
    expect(await client.number('GPIOA->IDR & 1')).toBe(0);
    await client.request('rtlab/inject', { fault: { kind: 'baud', baud: 9600 } });
    await client.request('rtlab/send', { text: 'x' });
    await client.go('continue');
    expect(client.events('rtlab/findings').at(-1).findings).toMatchObject([
      { rule: 'baud-mismatch' },
    ]);
    await client.request('rtlab/setChecks', { disabled: ['baud-mismatch'] });
    expect(client.events('rtlab/findings').at(-1).findings).toEqual([]);
  });
});

describe('a scenario', () => {
  it('that was saved from a run passes, with a stop at a breakpoint on the way', async () => {
    const scenario = path.join(scratchFolder(), 'saved.rtlab.yaml');
    const first = await DapClient.launch({ stopOnEntry: false });
    await first.printed('msh >');
    await first.request('rtlab/send', { text: 'list_device\r', paced: true });
    await first.printed('uart1');
    writeFileSync(scenario, (await first.request('rtlab/recordScenario', { file: scenario })).text);
    first.close();

    const client = await DapClient.launch({ scenario });
    await client.runTo('list_device');
    await client.request('continue');
    expect(await client.event('exited')).toEqual({ exitCode: 0 });
    expect(client.events('rtlab/scenario')).toEqual([{ passed: true }]);
  });

  it('that fails stops the run, and names the line', async () => {
    const cwd = scratchFolder({
      'a.rtlab.yaml': 'steps:\n  - expect: msh\n  - expect: { text: nope, within: 10ms }\n',
    });
    const client = await DapClient.launch({ cwd, scenario: 'a.rtlab.yaml' });
    await client.go('continue');
    expect(client.stopped.description).toMatch(/scenario failed/);
    expect(client.events('rtlab/scenario')).toMatchObject([{ passed: false, line: 3 }]);
    await client.request('continue');
    expect(await client.event('exited')).toEqual({ exitCode: 1 });
  });
});

describe('on a pair of streams', () => {
  class StreamClient extends ProtocolClient {
    readonly input = new PassThrough();
    readonly output = new PassThrough();
    readonly served = serveStdio(this.input, this.output);

    constructor() {
      super();
      this.connect(this.output, this.input);
    }
  }

  it("the adapter serves VS Code's own test client until it disconnects", async () => {
    const client = new StreamClient();
    await client.send('initialize', { adapterID: 'rtlab' });
    await client.send('launch', { stopOnEntry: true });
    await Promise.all([once(client, 'stopped'), client.send('configurationDone')]);
    const { body } = await client.send('evaluate', { expression: 'sizeof("驱动")' });
    expect(body.result).toBe('7');
    await Promise.all([client.send('disconnect'), client.served]);
  });

  it('the adapter stops a running firmware when its input ends', async () => {
    const client = new StreamClient();
    await client.send('launch', {});
    await client.send('configurationDone');
    client.input.end();
    await expect(client.served).resolves.toBeUndefined();
  });
});
