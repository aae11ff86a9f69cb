import { describe, expect, it } from 'vitest';
import { Transcript } from '../../runtime/lab/transcript';
import { StateRegistry } from '../../runtime/machine/state';
import { decodeOutput } from '../../runtime/support/text';
import { buildProgram, TestLab } from '../support/lab';

describe('a transcript', () => {
  const byteAt = (offset: number) => offset % 251;

  it('gives the bytes from any offset, and rewinds', () => {
    const registry = new StateRegistry();
    const transcript = new Transcript(registry, 'port');
    const bytes = Buffer.from(Array.from({ length: 1300 }, (_, offset) => byteAt(offset)));
    bytes.subarray(0, 700).forEach((byte) => transcript.append(byte));
    const snapshot = registry.capture();
    bytes.subarray(700).forEach((byte) => transcript.append(byte));
    for (const offset of [0, 511, 512, 1024, 1299, 1300]) {
      expect(transcript.from(offset)).toEqual(bytes.subarray(offset));
    }
    registry.restore(snapshot);
    expect(transcript.from(0)).toEqual(bytes.subarray(0, 700));
  });

  it('keeps only the newest megabytes of endless output', () => {
    const transcript = new Transcript(new StateRegistry(), 'port');
    for (let offset = 0; offset < 9 << 20; offset++) {
      transcript.append(byteAt(offset));
    }
    const kept = transcript.from(0);
    expect([transcript.start, kept.length]).toEqual([4 << 20, 5 << 20]);
    expect([kept[0], kept.at(-1)]).toEqual([byteAt(4 << 20), byteAt((9 << 20) - 1)]);
  });
});

describe('output as text', () => {
  it.each([
    ['UTF-8', 'e4b8b2e58fa3', '串口'],
    ['GBK', 'b4aebfda', '串口'],
    ['UTF-8 that is cut short', 'e4b8b2e58fa3e4b8', '串口\ufffd'],
    ['UTF-8 after a stray byte', 'ff20e4b8b2e58fa3', '\ufffd 串口'],
  ])('reads %s', (_, digits, text) => {
    expect(decodeOutput(Buffer.from(digits, 'hex'))).toBe(text);
  });
});

describe('the console', () => {
  const MOVING = `
    #include <rtthread.h>
    int main(void) {
        rt_device_t other = rt_device_find("uart3");
        rt_device_open(other, RT_DEVICE_OFLAG_RDWR);
        rt_device_write(other, 0, "aside", 5);
        rt_thread_mdelay(50);
        rt_kprintf("before");
        rt_thread_mdelay(50);
        rt_console_set_device("uart2");
        rt_kprintf("after");
        return 0;
    }`;

  it("follows the firmware's console device, unless a port was asked for", async () => {
    const image = await buildProgram(MOVING);
    const following = (await TestLab.boot(image)).runFor(200);
    expect([following.output.console, following.text().slice(-11)]).toEqual([
      'usart2',
      'beforeafter',
    ]);
    expect(following.text()).not.toContain('aside');
    expect((await TestLab.boot(image, { console: 'UART3' })).runFor(200).text()).toBe('aside');
  });

  it('holds a paste through a long command, but lets single keys overflow', async () => {
    const lab = await TestLab.boot(`
      #include <rtthread.h>
      static void slow(void) { rt_thread_mdelay(15000); }
      MSH_CMD_EXPORT(slow, takes its time);`);
    lab.type(undefined, Buffer.from(`slow\r${'version\r'.repeat(12)}slow\r`));
    lab.runFor(17_000);
    expect(lab.text().match(/>version\r\n/g)).toHaveLength(12);
    expect(lab.checks.findings).toEqual([]);

    for (let key = 0; key < 70; key++) {
      lab.runFor(10).type(undefined, Buffer.from('x'));
    }
    expect(lab.runFor(10).checks.findings).toMatchObject([
      { rule: 'fifo-overflow', count: 70 - 63 },
    ]);
  });

  it('holds keys through a long and silent boot', async () => {
    const lab = await TestLab.boot(`
      #include <rtthread.h>
      static int probe(void) { for (volatile int i = 0; i < 20000000; i++) {} return 0; }
      INIT_BOARD_EXPORT(probe);`);
    lab.type(undefined, Buffer.from('version\r'));
    lab.waitFor('msh >', 10_000);
    expect(lab.machine.clock.seconds).toBeGreaterThan(2.5);
    expect(lab.runFor(50).text()).toContain('>version\r\n');
  });

  it('takes a long paste without overflowing a FIFO of 64 bytes', async () => {
    const lab = await TestLab.boot();
    lab.type(undefined, Buffer.from('help\r'.repeat(30)));
    lab.runUntil(() => !lab.inputPending && lab.output.silentSeconds > 0.1, 20_000);
    expect(lab.text().match(/>help\r\n/g)).toHaveLength(30);
    expect(lab.checks.findings).toEqual([]);
  });
});
