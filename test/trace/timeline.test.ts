import { describe, expect, it } from 'vitest';
import { History } from '../../runtime/machine/history';
import type { TimelineView } from '../../runtime/protocol/trace';
import { TestLab } from '../support/lab';
import { send } from './programs';

async function bootShell() {
  return (await TestLab.boot(undefined, { trace: true })).runFor(200);
}

function lane({ lanes }: TimelineView, kind: string, name: string) {
  return lanes.find((candidate) => candidate.kind === kind && candidate.name === name)!;
}

function countIn(view: TimelineView, kind: string, name: string) {
  return lane(view, kind, name).spans.reduce((sum, { count }) => sum + count, 0);
}

describe('the timeline', () => {
  it('shows a key on the line, in its handler, in the shell, and as its echo', async () => {
    const lab = await bootShell();
    send(lab, 'usart1', 'k');
    const view = lab.runFor(2).tracer.timeline({ spanMs: 2, columns: 2000 });

    const [key] = lane(view, 'rx', 'usart1').spans;
    const [handler] = lane(view, 'interrupt', 'USART1_IRQHandler').spans;
    const shell = lane(view, 'thread', 'tshell').spans.at(-1)!;
    const [echo] = lane(view, 'tx', 'usart1').spans;
    expect([key.value, key.byte, echo.value]).toEqual([0x6b, 0, 0x6b]);
    expect(handler.startMs).toBeCloseTo(key.endMs, 2);
    expect(shell.startMs).toBeGreaterThan(handler.endMs);
    expect(echo.endMs - echo.startMs).toBeCloseTo(10 / 115.2, 4);
    expect(lane(view, 'device', 'uart1').spans.map(({ label }) => label)).toContain('read = 1');
  });

  it('merges what a wide zoom cannot show apart, and still counts all of it', async () => {
    const lab = await bootShell();
    lab.command('help');
    const view = lab.runFor(10_000).tracer.timeline({ spanMs: 20_000, columns: 100 });

    expect(Math.max(...view.lanes.map(({ spans }) => spans.length))).toBeLessThan(100);
    expect(countIn(view, 'tx', 'usart1')).toBe(lab.output.consoleTranscript.end);
    expect(countIn(view, 'interrupt', 'SysTick_Handler')).toBe(lab.kernel.view().tick);
  });

  it('says from when it is complete once old spans have made room', async () => {
    const lab = await bootShell();
    const view = lab.runFor(400_000).tracer.timeline({ spanMs: 500_000, columns: 100 });

    expect(view.completeFromMs).toBeGreaterThan(0);
    expect(countIn(view, 'interrupt', 'SysTick_Handler')).toBeLessThanOrEqual(32_768);
  });

  it('has a lane for a thread that has ended only where that thread ran', async () => {
    const { tracer } = await bootShell();
    const threadsIn = (spanMs: number) =>
      tracer
        .timeline({ spanMs, columns: 100 })
        .lanes.filter(({ kind }) => kind === 'thread')
        .map(({ name }) => name);

    expect(threadsIn(200)).toEqual(expect.arrayContaining(['init', 'tshell']));
    expect(threadsIn(1)).toContain('tshell');
    expect(threadsIn(1)).not.toContain('init');
  });

  it('refuses a window of no length', async () => {
    const { tracer } = await bootShell();
    expect(() => tracer.timeline({ spanMs: 0, columns: 100 })).toThrow('"spanMs"');
  });
});

it('is at each position what it was when the run first passed there', async () => {
  const lab = await bootShell();
  const history = new History(lab.machine);
  const record = () => {
    const { tracer } = lab;
    return [tracer.chromeTrace(), tracer.traffic(), tracer.cpuShare(), tracer.journey(3)];
  };
  send(lab, 'usart1', 'list_device\r');
  const seen = [0.37, 0.5, 3, 100].map((ms) => {
    lab.runFor(ms);
    history.checkpoint();
    return { cycle: lab.runFor(0.11).machine.core.cycle, record: record() };
  });

  for (const { cycle, record: expected } of [...seen.toReversed(), ...seen]) {
    history.seek(cycle);
    expect(record()).toEqual(expected);
  }
});

it('gives each thread its share of the CPU', async () => {
  // SysTick wakes the thread, which spins until the next tick: one tick in every four.
  const lab = await TestLab.boot(
    `#include <rtthread.h>
    int main(void) {
        for (;;) {
            rt_thread_delay(3);
            for (rt_tick_t woken = rt_tick_get(); rt_tick_get() == woken;) {}
        }
    }`,
    { trace: true },
  );
  const { threads, handlers } = lab.runFor(3000).tracer.cpuShare();
  const main = lab.kernel.view().threads.find(({ name }) => name === 'main')!;

  expect(threads.find(({ address }) => address === main.address)?.share).toBeCloseTo(0.25, 1);
  expect(handlers).toBeGreaterThan(0);
  expect(threads.reduce((sum, { share }) => sum + share, handlers)).toBeCloseTo(1, 6);
});

it('exports a Chrome trace whose tracks are named and whose flow joins a byte’s stages', async () => {
  const lab = await bootShell();
  send(lab, 'usart1', 'k');
  const { traceEvents } = JSON.parse(lab.runFor(5).tracer.chromeTrace());
  const trackOf = ({ tid }) =>
    traceEvents.find((event) => event.name === 'thread_name' && event.tid === tid).args.name;

  const flow = traceEvents.filter(({ cat }) => cat === 'byte');
  expect(flow.map((event) => [event.ph, trackOf(event)])).toEqual([
    ['s', 'USART1 RX'],
    ['t', 'USART1_IRQHandler'],
    ['t', 'USART1_IRQHandler'],
    ['t', 'USART1_IRQHandler'],
    ['f', 'tshell'],
  ]);
  const frame = traceEvents.find((event) => event.ph === 'X' && trackOf(event) === 'USART1 RX');
  // The format counts microseconds.
  expect(frame).toMatchObject({ name: "'k' (0x6b)", ts: expect.closeTo(200_000, -2) });
});
