import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Image } from '../../runtime/debuginfo';
import { loadFirmware } from '../../runtime/lab';
import { TestLab } from '../support/lab';

const [INT_RX, DMA_RX, INT_TX, DMA_TX] = [0x100, 0x200, 0x400, 0x800];
const DIGITS = '0123456789'.repeat(20);
const USART2 = { BRR: 0x40004408, CR1: 0x4000440c, CR2: 0x40004410, CR3: 0x40004414 };

let image: Image;
beforeAll(async () => {
  const sources = [path.join(__dirname, 'programs', 'ports.c')];
  image = await loadFirmware({ sources, defines: ['RT_USING_UART4', 'RT_USING_UART5'] });
});

async function openPort(name: string, modes: number) {
  const lab = await TestLab.boot(image);
  expect(lab.command(`use("${name}", ${modes})`)).toContain('\t0, 0x00000000');
  return lab;
}

function collect(lab: TestLab, port: string, text: string, polled = false) {
  lab.type(undefined, Buffer.from(`collect ${Number(polled)}\r`));
  lab.waitFor('listening\r\n');
  lab.send(port, Buffer.from(text));
  return /<(.*)>/.exec(lab.waitFor('>\r\n'))?.[1];
}

test('polling works in both directions, and keeps the writer busy for the time of the frames', async () => {
  const port = 'uart2';
  const lab = await openPort(port, 0);
  // 200 frames of 10 bits at 115200 baud take 17.4 ms.
  expect(lab.command('transmit 1')).toContain('<200 bytes, 1 ticks, busy>');
  expect(lab.text(port)).toBe(DIGITS);
  expect(collect(lab, port, 'polled', true)).toBe('polled');
  expect(lab.command('report')).toContain('<0 completed, sizes>');
  expect(lab.state().findings.map(({ rule }) => rule)).toEqual(['callback-never-called']);
});

describe.each(['uart2', 'uart3', 'uart4'])('%s', (port) => {
  test('interrupts work in both directions, and let the writer sleep', async () => {
    const lab = await openPort(port, INT_RX | INT_TX);
    expect(lab.command('transmit 1')).toContain('<200 bytes, 1 ticks, slept>');
    expect(lab.text(port)).toBe(DIGITS);
    lab.send(port, Buffer.from('abc'));
    expect(lab.command('report')).toContain('<1 completed, sizes 1 2 3>');
    expect(collect(lab, port, DIGITS)).toBe(`abc${DIGITS}`);
    expect(lab.state().findings).toEqual([]);
  });

  test('DMA returns at once, and reports at the half, at the end and when the line is idle', async () => {
    const lab = await openPort(port, DMA_RX | DMA_TX);
    expect(lab.command('transmit 2')).toContain('<400 bytes, 0 ticks, busy>');
    expect(lab.text(port)).toBe(DIGITS.repeat(2));
    expect(collect(lab, port, DIGITS)).toBe(DIGITS);
    expect(lab.command('report')).toContain('<2 completed, sizes 32 32 32 32 32 32 8>');
    expect(collect(lab, port, 'again')).toBe('again');
    expect(lab.state().findings).toEqual([]);
  });
});

test('uart5 works by interrupt, and has no DMA', async () => {
  const lab = await openPort('uart5', INT_RX);
  expect(collect(lab, 'uart5', 'five')).toBe('five');
  expect(lab.command(`use("uart5", ${DMA_TX})`)).toContain('\t-8,');
});

test('a writer waits when the DMA queue is full', async () => {
  const lab = await openPort('uart2', DMA_TX);
  expect(lab.command('transmit 10', 200)).toContain('<2000 bytes, 3 ticks, slept>');
  expect(lab.text('uart2')).toBe(DIGITS.repeat(10));
});

test('closing lets DMA finish, and turns everything off', async () => {
  const lab = await openPort('uart2', DMA_RX | DMA_TX);
  lab.command('transmit_and_close');
  expect(lab.text('uart2')).toBe(DIGITS);
  expect(lab.machine.memory.peek(USART2.CR1, 4)).toBe(0x200c);
  expect(lab.machine.memory.peek(USART2.CR3, 4)).toBe(0);
  expect(lab.state().findings).toEqual([]);
});

test('a DMA ring that is not read keeps its newest 63 bytes', async () => {
  const lab = await openPort('uart2', DMA_RX);
  lab.send('uart2', Buffer.from(DIGITS.slice(0, 100)));
  lab.runFor(20);
  expect(collect(lab, 'uart2', '')).toBe(DIGITS.slice(37, 100));
});

test.each([INT_TX, DMA_TX])(
  'the console stays in order when it is also open with mode %i',
  async (mode) => {
    const lab = await openPort('uart1', mode);
    expect(lab.command('transmit 1')).toContain(`${DIGITS}<200 bytes`);
    expect(lab.command('report')).toContain('<1 completed');
    expect(lab.state().findings).toEqual([]);
  },
);

test('the port recovers from an overrun', async () => {
  const lab = await openPort('uart2', INT_RX);
  lab.type(undefined, Buffer.from('stall\r'));
  lab.waitFor('stalled\r\n');
  lab.send('uart2', Buffer.from('abc'));
  expect(collect(lab, 'uart2', 'def')).toBe('adef');
  expect(lab.state().findings.map(({ rule }) => rule)).toEqual(['rx-overrun']);
});

describe('CONFIG', () => {
  let lab: TestLab;
  beforeAll(async () => {
    lab = await openPort('uart2', 0);
  });

  // Register values from RM0008, with APB1 at 36 MHz.
  test.each([
    { frame: '9600 8N1', call: '9600, 8, 0, 0', BRR: 3750, CR1: 0x200c, CR2: 0 },
    { frame: '19200 8E2', call: '19200, 8, 1, 2', BRR: 1875, CR1: 0x340c, CR2: 0x2000 },
    { frame: '57600 7O1', call: '57600, 7, 0, 1', BRR: 625, CR1: 0x260c, CR2: 0 },
    { frame: '2250000 9N1', call: '2250000, 9, 0, 0', BRR: 16, CR1: 0x300c, CR2: 0 },
  ])('it sets the registers for $frame', ({ call, BRR, CR1, CR2 }) => {
    lab.command(`configure(${call})`);
    const read = (address: number) => lab.machine.memory.peek(address, 4);
    expect([USART2.BRR, USART2.CR1, USART2.CR2].map(read)).toEqual([BRR, CR1, CR2]);
  });

  test('it refuses what the chip cannot do', () => {
    for (const call of ['0, 8', '300, 8', '3000000, 8', '9600, 5', '9600, 8, 3']) {
      expect(lab.command(`configure(${call})`)).toContain('\t-10,');
    }
  });
});
