import { beforeAll, expect, it } from 'vitest';
import type { Image } from '../../runtime/debuginfo';
import { History } from '../../runtime/machine/history';
import type { FollowStop } from '../../runtime/trace';
import { buildProgram, type TestLab } from '../support/lab';
import { bootReaders, READERS, send, setPlan } from './programs';

let image: Image;
beforeAll(async () => {
  image = await buildProgram(READERS);
});

/** Does what the debugger does for one press of Follow Byte. */
function nextStop(lab: TestLab, port?: string) {
  const { follower } = lab.tracer;
  let stop: FollowStop | undefined;
  const unsubscribe = follower.arrived.on((arrival) => {
    stop = arrival;
    lab.machine.requestStop();
  });
  follower.arm(port);
  lab.machine.run(Infinity, lab.machine.clock.seconds + 4);
  unsubscribe();
  return stop;
}

function nextNews(lab: TestLab, port?: string) {
  const stop = nextStop(lab, port);
  return stop && `${String.fromCharCode(stop.journey.value)} ${stop.stage ?? stop.loss?.kind}`;
}

it('stays with its byte while others arrive on both ports', async () => {
  const lab = await bootReaders(image, { reading: 0 });
  send(lab, 'usart2', 'abcdef');
  lab.send('usart3', Buffer.from('uvwxyz'), { atSeconds: lab.machine.clock.seconds + 5e-6 });

  expect([nextNews(lab), nextNews(lab), nextNews(lab)]).toEqual([
    'a isr',
    'a fifo',
    'a rx_indicate',
  ]);
  setPlan(lab.runFor(5), { reading: 1 });
  expect(nextNews(lab)).toBe('a read');
});

it('takes up the next byte at its first stage once a way has ended', async () => {
  const lab = await bootReaders(image);
  lab.send('usart2', Buffer.from('ab'), { gapSeconds: 0.02 });

  const news = Array.from({ length: 8 }, () => nextNews(lab));
  expect(news.slice(3, 6)).toEqual(['a read', 'b isr', 'b fifo']);
});

it('lets go of the view of its byte once the run has moved on', async () => {
  const lab = await bootReaders(image);
  send(lab, 'usart2', 'a');
  nextStop(lab);

  expect(lab.runFor(900).tracer.follower.view().journey?.stages).toHaveLength(4);
  expect(lab.runFor(200).tracer.follower.view()).toEqual({ armed: false });
});

it('waits for a byte on the port that it is given', async () => {
  const lab = await bootReaders(image);
  send(lab, 'usart2', 'a');
  lab.send('usart3', Buffer.from('z'), { atSeconds: lab.machine.clock.seconds + 0.01 });

  expect(nextNews(lab, 'UART3')).toBe('z isr');
});

it('goes on with the byte whose handler the run has stopped in', async () => {
  const lab = await bootReaders(image);
  lab.machine.core.setBreakpoint(lab.debugInfo.symbols.find('rt_hw_serial_isr')!.address, true);
  send(lab, 'usart2', 'a');
  expect(lab.machine.run(Infinity, 1)).toBe('breakpoint');

  expect(nextNews(lab)).toBe('a fifo');
});

it('stops where its byte is overwritten', async () => {
  const lab = await bootReaders(image, { reading: 0 });
  send(lab, 'usart2', 'a'.padEnd(80, 'b'));

  expect(Array.from({ length: 4 }, () => nextNews(lab)).at(-1)).toBe('a overwritten');
});

it('is not held up by a byte that nobody reads', async () => {
  const lab = await bootReaders(image, { reading: 0 });
  send(lab, 'usart2', 'a');
  expect(Array.from({ length: 4 }, () => nextNews(lab)).at(-1)).toBe('a never-read');

  send(lab, 'usart2', 'b');
  expect(nextNews(lab)).toBe('b isr');
});

it('shows a stage from just before its instruction, and does not stop there twice', async () => {
  const lab = await bootReaders(image);
  const history = new History(lab.machine);
  send(lab, 'usart2', 'a');
  nextStop(lab);
  const stored = nextStop(lab)!;
  history.seek(stored.cycle);

  expect(lab.machine.core.pc).toBe(stored.pc);
  expect(lab.tracer.follower.view().journey?.stages.at(-1)?.stage).toBe('fifo');
  expect(nextNews(lab)).toBe('a rx_indicate');
});

it('keeps that stage when input arrives there and starts a new future', async () => {
  const lab = await bootReaders(image);
  const history = new History(lab.machine);
  send(lab, 'usart2', 'a');
  nextStop(lab);
  history.seek(nextStop(lab)!.cycle);
  send(lab, 'usart2', 'b');

  expect(nextNews(lab)).toBe('a rx_indicate');
});

it('meets the same stages again after a rewind', async () => {
  const lab = await bootReaders(image);
  const history = new History(lab.machine);
  send(lab, 'usart2', 'a');
  const [entered, ...rest] = Array.from({ length: 4 }, () => nextStop(lab)!);
  history.seek(entered.cycle);

  expect(lab.tracer.follower.view().journey?.stages).toHaveLength(1);
  expect(rest.map(() => nextStop(lab)?.cycle)).toEqual(rest.map(({ cycle }) => cycle));
});

it('forgets a byte that a new future does not have', async () => {
  const lab = await bootReaders(image);
  const history = new History(lab.machine);
  const before = lab.machine.core.cycle;
  send(lab.runFor(1), 'usart2', 'a');
  nextStop(lab);
  history.seek(before);
  send(lab, 'usart2', 'b');

  expect(lab.tracer.follower.view().journey).toBeUndefined();
  expect(nextNews(lab)).toBe('b isr');
});
