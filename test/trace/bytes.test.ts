import { beforeAll, describe, expect, it } from 'vitest';
import { type Image, loadImage } from '../../runtime/debuginfo';
import { History } from '../../runtime/machine/history';
import { buildProgram, lineOf, TestLab } from '../support/lab';
import {
  bootReaders,
  DMA_RX,
  OWN_DRIVER,
  READERS,
  send,
  setPlan,
  stagesOf,
  strippedDemo,
  trafficOf,
  TWO_DMA_BUFFERS,
} from './programs';

const ALL_STAGES = ['isr', 'fifo', 'rx_indicate', 'read'];
const NO_LOSS = { overrun: 0, overwritten: 0, dropped: 0 };
const letters = (count: number) => 'abcdefghijklmnopqrstuvwxyz'.repeat(20).slice(0, count);
const idsUpTo = (count: number) => [...Array(count).keys()];

function takenBy(lab: TestLab, reader: 0 | 1) {
  const word = (name: string) => lab.debugInfo.symbols.find(name)!.address;
  const count = lab.machine.memory.peek(word('taken_count') + 4 * reader, 4)!;
  return Buffer.from(lab.machine.memory.peekBytes(word('taken') + 512 * reader, count)!).toString();
}

/** The bytes that the tracer says were read, in the order of their reads. */
function tracedAsRead(lab: TestLab, count: number) {
  return idsUpTo(count)
    .map((id) => lab.tracer.journey(id)!)
    .filter(({ stages }) => stages.at(-1)?.stage === 'read')
    .sort((left, right) => left.stages.at(-1)!.cycle - right.stages.at(-1)!.cycle)
    .map(({ value }) => String.fromCharCode(value))
    .join('');
}

describe.each(['O0', 'O2'] as const)('the serial framework at -%s', (optimisation) => {
  let image: Image;
  beforeAll(async () => {
    image = await buildProgram(READERS, { optimisation });
  });

  it('takes a byte through the four stages, each in its context', async () => {
    const lab = await bootReaders(image);
    send(lab, 'usart2', 'a');
    const journey = lab.runFor(5).tracer.journey(0)!;

    expect(journey).toMatchObject({ port: 'usart2', device: 'uart2', value: 0x61 });
    expect(journey.stages.map(({ stage, context }) => [stage, context.name])).toEqual([
      ['isr', 'USART2_IRQHandler'],
      ['fifo', 'USART2_IRQHandler'],
      ['rx_indicate', 'USART2_IRQHandler'],
      ['read', 'two'],
    ]);
    expect(journey.stages[2].location.name).toBe('on_rx');
    // The receiver has a frame once it has sampled the stop bit, which is the tenth.
    expect(Math.ceil((journey.arrivedMs - journey.startedMs) * 115.2)).toBe(10);
  });

  it('keeps equal bytes apart when they queue on two ports at once', async () => {
    const lab = await bootReaders(image, { reading: 0 });
    send(lab, 'usart2', 'xxx');
    send(lab, 'usart3', 'xxx');
    setPlan(lab.runFor(5), { reading: 1 });
    lab.runFor(50);

    const journeys = idsUpTo(6).map((id) => lab.tracer.journey(id)!);
    for (const [port, reader] of [
      ['usart2', 'two'],
      ['usart3', 'three'],
    ]) {
      const reads = journeys
        .filter((journey) => journey.port === port)
        .map(({ stages }) => stages[3]);
      expect(reads.map(({ context }) => context.name)).toEqual([reader, reader, reader]);
      expect(reads[0].cycle).toBeLessThanOrEqual(reads[1].cycle);
      expect(reads[1].cycle).toBeLessThanOrEqual(reads[2].cycle);
    }
  });

  it('names as overwritten exactly the bytes that the reader never gets', async () => {
    const lab = await bootReaders(image, { reading: 0 });
    send(lab, 'usart2', letters(100));
    lab.runFor(20);
    // A FIFO of 64 holds 63.
    expect(trafficOf(lab, 'usart2')).toMatchObject({ received: 100, lost: { overwritten: 37 } });
    expect(lab.tracer.journey(36)?.loss).toMatchObject({ kind: 'overwritten' });

    setPlan(lab, { reading: 1 });
    expect(tracedAsRead(lab.runFor(50), 100)).toBe(takenBy(lab, 0));
    expect(takenBy(lab, 0)).toBe(letters(100).slice(37));
  });

  it('has counted an overwritten byte by the time the callback runs', async () => {
    const lab = await bootReaders(image, { reading: 0 });
    send(lab, 'usart2', letters(63));
    lab
      .runFor(10)
      .machine.core.setBreakpoint(lab.debugInfo.symbols.find('rt_sem_release')!.address, true);
    send(lab, 'usart2', '!');

    expect(lab.machine.run(Infinity, 1)).toBe('breakpoint');
    expect(trafficOf(lab, 'usart2').lost.overwritten).toBe(1);
  });

  it('gives DMA reception its own stages', async () => {
    const lab = await bootReaders(image, { mode: DMA_RX });
    send(lab, 'usart2', letters(200));
    lab.runFor(50);

    expect(stagesOf(lab, 0)).toEqual(['dma', 'isr', 'rx_indicate', 'read']);
    // The first bytes are announced when the buffer is half full, the last when the line is idle.
    expect(lab.tracer.journey(0)?.stages[1].context.name).toBe('DMA1_Channel6_IRQHandler');
    expect(lab.tracer.journey(199)?.stages[1].context.name).toBe('USART2_IRQHandler');
    expect(tracedAsRead(lab, 200)).toBe(letters(200));
    expect(trafficOf(lab, 'usart2').lost).toEqual(NO_LOSS);
  });
});

describe('a byte that is lost', () => {
  let image: Image;
  beforeAll(async () => {
    image = await buildProgram(READERS);
  });

  it('to an overrun names who masked interrupts', async () => {
    const lab = await bootReaders(image, { maskLoops: 0 });
    setPlan(lab, { maskLoops: 100_000 });
    lab.runUntil(
      () => lab.machine.core.maskedSince && lab.kernel.scheduler.context().name === 'two',
    );
    send(lab, 'usart2', 'abc');
    lab.runFor(100);

    expect(takenBy(lab, 0)).toBe('a');
    expect(stagesOf(lab, 0)).toEqual(ALL_STAGES);
    expect(lab.tracer.journey(1)?.loss?.message).toMatch(
      /unread .* for 86\.\d µs: two had kept interrupts masked/,
    );
    expect(lab.tracer.journey(1)?.loss).toMatchObject({
      blamesCode: true,
      location: { name: 'hog' },
    });
    expect(trafficOf(lab, 'usart2').lost).toEqual({ ...NO_LOSS, overrun: 2 });
  });

  it('in a DMA ring names the channel that wrote over it', async () => {
    const lab = await bootReaders(image, { mode: DMA_RX, reading: 0 });
    send(lab, 'usart2', letters(70));
    lab.runFor(20);

    expect(lab.tracer.journey(5)?.loss?.message).toContain('DMA1 channel 6 wrote over it');
    expect(lab.tracer.journey(7)?.loss).toBeUndefined();
  });

  it.each([0, 1])('in a DMA ring may be dropped by its index (%i callbacks)', async (callback) => {
    const lab = await bootReaders(image, { mode: DMA_RX, reading: 0, callback });
    send(lab, 'usart2', letters(64));
    lab.runFor(20);
    setPlan(lab, { reading: 1 });
    lab.runFor(50);

    expect(takenBy(lab, 0)).toBe(letters(64).slice(1));
    expect(lab.tracer.journey(0)?.loss?.message).toContain('was full with 63 unread bytes');
    expect(trafficOf(lab, 'usart2').lost).toEqual({ ...NO_LOSS, overwritten: 1 });
  });

  it('on a port opened without INT_RX is blamed on the open mode', async () => {
    const lab = await bootReaders(image, { mode: 0, reading: 0 });
    send(lab, 'usart2', 'a');

    expect(lab.runFor(3100).tracer.journey(0)?.loss).toMatchObject({
      kind: 'no-callback',
      message: expect.stringContaining('uart2 is not open with INT_RX or DMA_RX'),
    });
  });

  it.each([
    { callback: 0, kind: 'no-callback', stages: ['isr', 'fifo', 'read'] },
    { callback: 1, kind: 'never-read', stages: ALL_STAGES },
  ])('as $kind is no longer lost once it is read', async ({ callback, kind, stages }) => {
    const lab = await bootReaders(image, { callback, reading: 0 });
    send(lab, 'usart2', 'a');
    expect(lab.runFor(2900).tracer.journey(0)?.loss).toBeUndefined();
    expect(lab.runFor(200).tracer.journey(0)?.loss?.kind).toBe(kind);

    setPlan(lab, { reading: 1 });
    expect(lab.runFor(50).tracer.journey(0)?.loss).toBeUndefined();
    expect(stagesOf(lab, 0)).toEqual(stages);
    expect(trafficOf(lab, 'usart2').lost).toEqual(NO_LOSS);
  });

  it('with the FIFO that a close frees says so', async () => {
    const lab = await bootReaders(image, { reading: 0 });
    send(lab, 'usart2', 'a');
    setPlan(lab.runFor(5), { close: 1 });

    expect(lab.runFor(50).tracer.journey(0)?.loss?.message).toContain('gave up its receive buffer');
  });

  it('on a port that is off gives the reason', async () => {
    const lab = await bootReaders(image);
    send(lab, 'uart5', 'a');

    expect(lab.runFor(5).tracer.journey(0)?.loss?.message).toContain('UART5 has no clock');
    expect(lab.tracer.journey(0)?.loss?.blamesCode).toBe(false);
    expect(trafficOf(lab, 'uart5').lost.dropped).toBe(1);
  });

  it('is not one that a thread polls out of DR', async () => {
    const lab = await bootReaders(image, { mode: 0, callback: 0 });
    send(lab, 'usart2', 'a');

    expect(lab.runFor(50).tracer.journey(0)).toMatchObject({
      path: 'polled',
      stages: [{ stage: 'read' }],
    });
  });
});

describe.each([
  { optimisation: 'O0', defines: [] },
  { optimisation: 'O0', defines: ['HOP'] },
  { optimisation: 'O2', defines: [] },
] as const)(
  'a driver with a ring of its own, at -$optimisation $defines',
  ({ optimisation, defines }) => {
    const boot = async () =>
      (await TestLab.boot(OWN_DRIVER, { trace: true, optimisation, defines: [...defines] })).runFor(
        50,
      );

    it('has every byte followed to the storing and the loading line', async () => {
      const lab = await boot();
      // The later values are also what the ring's head index becomes.
      send(lab, 'uart4', 'a\x02\x03\x04');
      lab.runFor(50);

      for (const id of idsUpTo(4)) {
        expect(stagesOf(lab, id)).toEqual(ALL_STAGES);
        const [, stored, , read] = lab.tracer.journey(id)!.stages;
        expect(stored.location.line).toBe(lineOf(OWN_DRIVER, 'STORE'));
        expect(read.location.line).toBe(lineOf(OWN_DRIVER, 'LOAD'));
      }
    });

    it('is traced the same when replayed from the middle of its first interrupt', async () => {
      const lab = await boot();
      const history = new History(lab.machine);
      lab.machine.core.setBreakpoint(lab.debugInfo.symbols.find('on_rx')!.address, true);
      send(lab, 'uart4', 'abc');
      lab.machine.run(Infinity, 1);
      history.checkpoint();
      const inHandler = lab.machine.core.cycle;
      const journeysLater = () => {
        lab.runFor(50);
        return idsUpTo(3).map((id) => lab.tracer.journey(id));
      };
      const first = journeysLater();
      history.seek(inHandler);

      expect(lab.tracer.journey(1)).toBeUndefined();
      expect(journeysLater()).toEqual(first);
    });

    it('has the bytes that it laps named as overwritten', async () => {
      const lab = await boot();
      send(lab, 'uart4', letters(20));
      lab.runFor(10);

      const kinds = idsUpTo(6).map((id) => lab.tracer.journey(id)?.loss?.kind);
      expect(kinds).toEqual([...Array(4).fill('overwritten'), undefined, undefined]);
    });

    it('is not charged with the loss of a byte that its handler uses up', async () => {
      const lab = await boot();
      send(lab, 'uart4', 'a!!b');
      lab.runFor(50);

      expect(lab.tracer.journey(1)?.loss).toBeDefined();
      expect(stagesOf(lab, 3)).toEqual(ALL_STAGES);
      expect(trafficOf(lab, 'uart4').lost).toEqual(NO_LOSS);
    });
  },
);

it('still sees the reads of a DMA buffer once the channel has moved on to another', async () => {
  const lab = (await TestLab.boot(TWO_DMA_BUFFERS, { trace: true })).runFor(50);
  send(lab, 'usart2', letters(8));

  expect(tracedAsRead(lab.runFor(5), 8)).toBe('aebfcgdh');
});

it('finds the FIFO of a stripped image by itself, and follows bytes all round it', async () => {
  const lab = (await TestLab.boot(loadImage(strippedDemo()), { trace: true })).runFor(200);
  lab.send('usart1', Buffer.from(letters(70)), { gapSeconds: 0.001 });
  lab.runFor(100);

  expect(idsUpTo(70).map((id) => stagesOf(lab, id)?.join())).toEqual(
    Array(70).fill('isr,fifo,read'),
  );
});
