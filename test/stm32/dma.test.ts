import { expect, test } from 'vitest';
import { Bench, DMA, dmaChannel, heard, RAM, registers } from './bench';

const [GIF, TCIF, HTIF, TEIF] = [1, 2, 4, 8];
const FRAME = 800;

function openUart(bench: Bench, base: number) {
  const uart = registers(base, 'SR', 'DR', 'BRR', 'CR1', 'CR2', 'CR3');
  bench.write(uart.BRR, FRAME / 10);
  bench.write(uart.CR1, 0x200c);
  bench.write(uart.CR3, 0xc0);
  return uart;
}

// RM0008's summary of DMA requests.
test.each([
  ['usart1', 0x40013800, 1, 4, 5],
  ['usart2', 0x40004400, 1, 7, 6],
  ['usart3', 0x40004800, 1, 2, 3],
  ['uart4', 0x40004c00, 2, 5, 3],
])('%s sends and receives through its own channels', (name, base, controller, tx, rx) => {
  const bench = new Bench();
  const { DR } = openUart(bench, base);
  const { farEnd } = bench.chip.port(name);
  const output = heard(farEnd.received);
  bench.machine.memory.poke(RAM, Uint8Array.of(1, 2, 3));
  bench.startDma(dmaChannel(controller, tx), DR, RAM, 3, DMA.DIR | DMA.MINC);
  bench.startDma(dmaChannel(controller, rx), DR, RAM + 8, 2, DMA.MINC);
  farEnd.send(Uint8Array.of(7, 8));
  bench.cycles(5 * FRAME);
  expect([output, bench.ram(RAM + 8, 2)]).toEqual([
    [1, 2, 3],
    [7, 8],
  ]);
});

test('a circular channel signals half and full, and starts again', () => {
  const bench = new Bench();
  const channel = dmaChannel(1, 5);
  const port = bench.chip.port('usart1');
  const reads = heard(port.events.dataRead);
  const progress = heard(bench.chip.events.dmaProgress);
  bench.startDma(channel, openUart(bench, 0x40013800).DR, RAM, 4, DMA.MINC | DMA.CIRC | DMA.TCIE);
  port.farEnd.send(Uint8Array.of(1, 2, 3, 4, 5));
  bench.until(channel.ISR, HTIF << 16);
  expect([bench.read(channel.CNDTR), bench.irq(15)]).toEqual([2, false]);
  bench.until(channel.ISR, TCIF << 16);
  expect([bench.read(channel.CNDTR), bench.irq(15)]).toEqual([4, true]);
  bench.write(channel.IFCR, GIF << 16);
  bench.cycles(FRAME);
  expect([bench.read(channel.ISR), bench.ram(RAM, 4)]).toEqual([0, [5, 2, 3, 4]]);
  expect(reads[4]).toMatchObject({ frame: { serial: 5 }, master: 'DMA1 channel 5' });
  expect(progress.map(({ address }) => address - RAM)).toEqual([0, 1, 2, 3, 0]);
});

test('a source is read as it is sent, and not when the channel starts', () => {
  const bench = new Bench();
  const output = heard(bench.chip.port('usart1').farEnd.received);
  const starts = heard(bench.chip.events.dmaStarted);
  const stops = heard(bench.chip.events.dmaStopped);
  bench.startDma(dmaChannel(1, 4), openUart(bench, 0x40013800).DR, RAM, 4, DMA.DIR | DMA.MINC);
  bench.cycles(1.5 * FRAME);
  expect(starts).toMatchObject([{ memoryAddress: RAM, memoryBytes: 4, direction: 'from memory' }]);
  bench.machine.memory.poke(RAM, Uint8Array.of(9, 9, 9, 9));
  bench.cycles(4 * FRAME);
  expect(output).toEqual([0, 0, 9, 9]);
  expect(stops).toMatchObject([{ channel: 'DMA1 channel 4', reason: 'complete' }]);
});

test.each([
  ['bytes widen to half-words', 0x400, [0xb0, 0, 0xb1, 0]],
  ['half-words narrow to bytes', 0x100, [0xb0, 0xb2, 0, 0]],
])('from memory to memory, %s', (_, sizes, expected) => {
  const bench = new Bench();
  const channel = dmaChannel(2, 1);
  bench.machine.memory.poke(RAM, Uint8Array.of(0xb0, 0xb1, 0xb2, 0xb3));
  bench.startDma(channel, RAM, RAM + 16, 2, DMA.MEM2MEM | DMA.PINC | DMA.MINC | sizes);
  bench.until(channel.ISR, TCIF);
  expect(bench.ram(RAM + 16, 4)).toEqual(expected);
});

test('a bad address sets TEIF and disables the channel', () => {
  const bench = new Bench();
  const channel = dmaChannel(1, 1);
  bench.startDma(channel, RAM, 0x30000000, 2, DMA.MEM2MEM);
  bench.cycles(100);
  expect([bench.read(channel.ISR), bench.read(channel.CCR) & 1]).toEqual([GIF | TEIF, 0]);
});

test('an enabled channel ignores a new count', () => {
  const bench = new Bench();
  const channel = dmaChannel(1, 1);
  bench.startDma(channel, RAM, RAM, 2, 0);
  bench.write(channel.CNDTR, 9);
  expect(bench.read(channel.CNDTR)).toBe(2);
});

test('an address written to an enabled channel is kept for its next transfer', () => {
  const bench = new Bench();
  const channel = dmaChannel(1, 4);
  const output = heard(bench.chip.port('usart1').farEnd.received);
  bench.machine.memory.poke(RAM, Uint8Array.of(1, 2, 3, 4));
  bench.startDma(channel, openUart(bench, 0x40013800).DR, RAM, 2, DMA.DIR | DMA.MINC);
  bench.write(channel.CMAR, RAM + 2);
  bench.until(channel.ISR, TCIF << 12);
  bench.clear(channel.CCR, 1);
  bench.write(channel.CNDTR, 2);
  bench.set(channel.CCR, 1);
  bench.cycles(5 * FRAME);
  expect(output).toEqual([1, 2, 3, 4]);
});

test('a circular channel takes up a new address when it starts again', () => {
  const bench = new Bench();
  const channel = dmaChannel(1, 5);
  bench.startDma(channel, openUart(bench, 0x40013800).DR, RAM, 2, DMA.MINC | DMA.CIRC);
  bench.write(channel.CMAR, RAM + 2);
  bench.chip.port('usart1').farEnd.send(Uint8Array.of(1, 2, 3, 4));
  bench.cycles(5 * FRAME);
  expect(bench.ram(RAM, 4)).toEqual([1, 2, 3, 4]);
});

test('a byte that goes to an APB register fills all its lanes', () => {
  const bench = new Bench();
  const [channel, TIM3_CCR1] = [dmaChannel(1, 1), 0x40000434];
  bench.machine.memory.poke(RAM, Uint8Array.of(0xb0));
  bench.startDma(channel, TIM3_CCR1, RAM, 1, DMA.MEM2MEM | DMA.DIR);
  bench.until(channel.ISR, TCIF);
  expect(bench.read(TIM3_CCR1)).toBe(0xb0b0);
});

test('a request that is never satisfied lets time go on', () => {
  const bench = new Bench();
  openUart(bench, 0x40013800);
  const progress = heard(bench.chip.events.dmaProgress);
  bench.startDma(dmaChannel(1, 4), RAM + 64, RAM, 4, DMA.DIR | DMA.CIRC);
  bench.cycles(100);
  expect(progress).toHaveLength(20);
});
