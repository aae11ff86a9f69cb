import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { boot, DeviceFlag, ExpectationError } from '../../runtime/scenario';
import { useFixture } from './fixture';

const { program } = useFixture();
const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();

describe('a target', () => {
  it('exchanges bytes with the demo, and returns what came', async () => {
    const target = await boot();
    target.console.expect('msh');
    target.console.type('list_device\r');
    expect(target.console.expect(/^uart\d/m)).toContain('list_device');
    expect(() => target.console.expect('never', { within: 10 })).toThrow(ExpectationError);
    expect(() => target.console.expectAbsent('msh', { within: 500 })).toThrow(/should not/);
    expect(target.console.readText()).toContain('msh');
    expect(target.console.read()).toHaveLength(0);
  });

  it('reads and assigns variables, and runs until a condition', async () => {
    const target = await boot({ program });
    target.run('50ms');
    expect(target.evaluate('app')).toMatchObject({
      presses: 0,
      mode: 1,
      big: 2n ** 64n - 1n,
      taps: [1, -2, 3],
    });
    expect(target.evaluateText('app.name')).toBe('pump');
    target.evaluate('app.presses = 41');
    target.pin('PA0').drive('low');
    target.runUntil(() => target.evaluate('app.presses') === 42);
    expect(target.timeMs).toBeLessThan(52);
  });

  it('goes back and forth between snapshots of different futures', async () => {
    const target = await boot({ program });
    target.console.expect('msh');
    const fork = target.snapshot();
    target.console.type('say left\r');
    const left = target.snapshot();
    target.run(100);
    const leftState = target.state();

    target.restore(fork);
    target.console.type('say right\r');
    target.console.expect('said right');
    expect(target.console.text).not.toContain('left');

    target.restore(left);
    target.run(100);
    expect(target.state()).toEqual(leftState);
    expect(target.console.expect('said left')).toContain('say left');
  });

  it('calls a function with arguments on the stack, and explains one that is not there', async () => {
    const target = await boot({ program });
    expect(target.call('weigh', [1, 1, 1, 1, -10, 'abc'])).toBe(-37);
    expect(() => target.call('rt_hw_can_isr')).toThrow(
      /no function rt_hw_can_isr\. The linker drops/,
    );
  });

  it('serves a port to socat while it runs in real time', async () => {
    const target = await boot({ program });
    onTestFinished(() => target.close());
    const uart = target.device('uart2');
    uart.open(['RDWR', 'INT_RX']);
    uart.onReceive((size) => uart.write(text(uart.read(size)).toUpperCase()));
    const address = `TCP:127.0.0.1:${await target.expose('usart2')},readbytes=4`;
    const socat = promisify(execFile)('socat', ['-t', '60', '-', address]);
    socat.child.stdin.end('ping');
    expect((await target.runWhile(socat)).stdout).toBe('PING');
  });
});

describe('the device interface', () => {
  it("gives the firmware's own results", async () => {
    const target = await boot({ program, checks: false });
    expect(target.find('nothing')).toBeUndefined();
    const gate = target.find('gate');
    expect([gate.read(1).length, gate.lastError]).toEqual([0, '-RT_ERROR']);
    expect([gate.init(), gate.open(), gate.open(), gate.lastError]).toEqual([
      0,
      0,
      -7,
      '-RT_EBUSY',
    ]);
    expect(gate.info.refCount).toBe(1);
    const argument = Uint8Array.of(5, 0);
    expect([gate.control(0x20, argument), ...argument]).toEqual([0, 5, 6]);
    expect([gate.close(), gate.close()]).toEqual([0, -1]);
  });

  it('lets a driver block, while the rest of the firmware goes on', async () => {
    const target = await boot({ program });
    const gate = target.device('gate');
    gate.open();
    const before = target.timeMs;
    target.console.queue('say meanwhile\r');
    expect(gate.write('abc')).toBe(3);
    expect(target.timeMs - before).toBeGreaterThan(90);
    expect(target.console.text).toContain('said meanwhile');
    expect(target.findings).toEqual([]);
  });

  it('stays usable after a call that does not return in time', async () => {
    const target = await boot({ program });
    const gate = target.device('gate');
    gate.open();
    expect(() => gate.read(1, { within: '1s' })).toThrow(
      /rt_device_read on gate did not return within 1 s/,
    );
    expect(gate.write('x')).toBe(1);
    for (const level of ['low', 'high', 'low']) {
      target.pin('PA0').drive(level);
      target.run(1);
    }
    // The first press went to the read that was given up on.
    expect(text(gate.read(1))).toBe('2');
  });

  it('loses nothing of a stream that is read from the receive callback', async () => {
    const target = await boot({ program });
    const uart = target.device('uart2');
    const received = [];
    uart.open(DeviceFlag.RDWR | DeviceFlag.INT_RX);
    uart.onReceive(() => received.push(...uart.read(64)));
    const sent = Array.from({ length: 600 }, (_, index) => index % 251);
    target.port('usart2').send(sent);
    target.runUntil(() => received.length >= sent.length, { within: '10ms' });
    expect(received).toEqual(sent);
    expect(target.findings).toEqual([]);
  });

  it('tells when a DMA transmit is complete', async () => {
    const target = await boot({ program });
    const uart = target.device('uart2');
    const done = [];
    uart.open(['RDWR', 'DMA_TX']);
    uart.onTransmitted((buffer) => done.push(text(target.readMemory(buffer, 5))));
    uart.write('hello');
    expect(done).toEqual([]);
    target.runUntil(() => done.length > 0);
    target.port('usart2').expect('hello');
    expect([done, target.findings]).toEqual([['hello'], []]);
  });

  it('counts blocks on a block device', async () => {
    const target = await boot();
    const disk = target.device('sd0');
    disk.open();
    const blocks = Uint8Array.from({ length: 1024 }, (_, index) => index >> 2);
    expect(disk.write(blocks, { pos: 1 })).toBe(2);
    expect(disk.read(1, { pos: 2 })).toEqual(blocks.subarray(512));
    expect(() => disk.write('short')).toThrow(/blocks of 512 bytes/);
  });
});

describe('a part written in TypeScript', () => {
  it('answers on a UART, and its state is in snapshots', async () => {
    const part = {
      state: { count: 0 },
      receive(_byte, host) {
        host.send(`#${++this.state.count}`);
      },
    };
    const target = await boot({ program, parts: [{ uart: 'usart3', part }] });
    const uart = target.device('uart3');
    uart.open(['RDWR', 'INT_RX']);
    const ask = () => {
      uart.write('?');
      target.run(5);
      return text(uart.read(8));
    };
    const before = target.snapshot();
    expect([ask(), ask()]).toEqual(['#1', '#2']);
    target.restore(before);
    expect(ask()).toBe('#1');
  });
});
