import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Poller } from '../../extension/panel/poller';
import type { Inspection, InspectQuery } from '../../runtime/protocol/panel';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** A poller on a run that answers after 5 ms, with the run's state as it was when asked. */
function start(running: boolean) {
  const run = { running, cycle: 0, sent: 0, refuses: false };
  const asked: InspectQuery[] = [];
  const shown: Inspection[] = [];
  const inspect = async (query: InspectQuery) => {
    asked.push(query);
    const { running, cycle, sent, refuses } = run;
    await new Promise((resolve) => setTimeout(resolve, 5));
    if (refuses) {
      throw new Error('Nothing is loaded yet.');
    }
    return { running, cycle, findings: [], traffic: [{ sent }] } as unknown as Inspection;
  };
  const poller = new Poller(inspect, (inspection) => shown.push(inspection));
  poller.watch({ kernel: true });
  return { run, poller, asked, shown };
}

it('asks ten times a second at most, however often it is prodded', async () => {
  const { poller, asked } = start(true);
  for (let ms = 0; ms < 999; ms++) {
    poller.refresh();
    await vi.advanceTimersByTimeAsync(1);
  }
  expect(asked).toHaveLength(10);
});

it('slows down while only time passes, and speeds up when something happens', async () => {
  const { run, asked } = start(true);
  const askedInASecond = async () => {
    const before = asked.length;
    await vi.advanceTimersByTimeAsync(1000);
    return asked.length - before;
  };
  await vi.advanceTimersByTimeAsync(3000);
  expect(await askedInASecond()).toBe(1);

  run.sent++;
  await vi.advanceTimersByTimeAsync(1000);
  expect(await askedInASecond()).toBeGreaterThan(5);
});

it('leaves a stopped run alone', async () => {
  const { asked } = start(false);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(asked).toHaveLength(1);
});

it('shows the position of a stop that came while an answer was on its way', async () => {
  const { run, poller, shown } = start(false);
  await vi.advanceTimersByTimeAsync(2);
  run.cycle = 42;
  poller.refresh();
  await vi.advanceTimersByTimeAsync(200);
  expect(shown.at(-1)?.cycle).toBe(42);
});

it('recovers from a refusal at the next refresh', async () => {
  const { run, poller, shown } = start(true);
  run.refuses = true;
  await vi.advanceTimersByTimeAsync(1000);
  expect(shown).toEqual([]);

  run.refuses = false;
  poller.refresh();
  await vi.advanceTimersByTimeAsync(10);
  expect(shown).toHaveLength(1);
});

it('drops a late answer, and asks no more, once it is disposed', async () => {
  const { poller, asked, shown } = start(true);
  await vi.advanceTimersByTimeAsync(2);
  poller.dispose();
  await vi.advanceTimersByTimeAsync(1000);
  expect([asked.length, shown.length]).toEqual([1, 0]);
});
