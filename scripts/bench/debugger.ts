/** Measures of the Debug Adapter. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { InspectQuery } from '../../runtime/protocol/panel';
import { MEGABYTE } from '../../runtime/support/files';
import { median, type Result, round, type Settings } from './measure';
import { Session } from './session';
import { buildBusyRtos } from './workloads';

const WARM_UP_MS = 3000;
const WINDOW_MS = 2000;
const PACED_MS = 10_000;
const PANEL_INTERVAL_MS = 100;
const PANEL_QUERY: InspectQuery = { kernel: true };
const SAMPLES = 15;
const HISTORY_MEGABYTES = 16;
const LINE = '0123456789abcde\n';
/** At 115200 baud. */
const LINES_A_SECOND = 720;
const LINES_AHEAD_SECONDS = 5;

async function timed(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return performance.now() - began;
}

/** Lets the busy firmware run with its port receiving at line rate, and gives its speed. */
function busyRunner(session: Session): (milliseconds: number) => Promise<number> {
  let fedSeconds = 0;
  return async (milliseconds) => {
    const from = await session.clocks();
    let now = from;
    while (now.wall - from.wall < milliseconds) {
      for (; fedSeconds < now.virtual / 1000 + LINES_AHEAD_SECONDS; fedSeconds++) {
        await session.request('rtlab/send', { port: 'usart2', text: LINE.repeat(LINES_A_SECOND) });
      }
      await sleep(PANEL_INTERVAL_MS);
      now = await session.clocks();
    }
    return (now.virtual - from.virtual) / (now.wall - from.wall);
  };
}

async function timePauses(session: Session): Promise<number[]> {
  const times: number[] = [];
  while (times.length < SAMPLES) {
    const pause = (): Promise<unknown> =>
      Promise.all([session.event('stopped'), session.request('pause', { threadId: 1 })]);
    times.push(await timed(pause));
    await session.request('continue', { threadId: 1 });
    await sleep(PANEL_INTERVAL_MS);
  }
  return times;
}

export async function* busy({ rounds }: Settings): AsyncGenerator<Result> {
  const program = await buildBusyRtos();
  const session = await Session.launch({
    program,
    speed: 'max',
    historyMegabytes: HISTORY_MEGABYTES,
  });
  const runFor = busyRunner(session);
  const coldSpeed = await runFor(WARM_UP_MS);
  const speeds: number[] = [];
  while (speeds.length < rounds) {
    speeds.push(await runFor(WINDOW_MS));
  }
  yield {
    measure: 'Busy RTOS at 72 MHz; checks, trace and history on',
    value: median(speeds),
    unit: 'x real time',
    target: { atLeast: 3 },
    detail: `${round(coldSpeed)}x in the first ${WARM_UP_MS / 1000} s`,
  };
  const before = process.memoryUsage.rss();
  await runFor(WARM_UP_MS + rounds * WINDOW_MS);
  yield {
    measure: 'Memory added by as long again, history at its cap',
    value: (process.memoryUsage.rss() - before) / MEGABYTE,
    unit: ' MB',
    detail: `to ${round(before / MEGABYTE)} MB`,
  };
  const pauses = await timePauses(session);
  await session.close();
  yield {
    measure: 'Pause on busy firmware',
    value: median(pauses),
    unit: ' ms',
    target: { under: 100 },
  };
}

export async function* paced(): AsyncGenerator<Result> {
  const session = await Session.launch({});
  const refreshFor = async (milliseconds: number): Promise<void> => {
    for (const end = performance.now() + milliseconds; performance.now() < end;) {
      await session.request('rtlab/inspect', PANEL_QUERY);
      await sleep(PANEL_INTERVAL_MS);
    }
  };
  await refreshFor(PACED_MS);
  const [from, usageBefore] = [await session.clocks(), process.cpuUsage()];
  await refreshFor(PACED_MS);
  const [to, { user, system }] = [await session.clocks(), process.cpuUsage(usageBefore)];
  const wall = to.wall - from.wall;
  const share = (user + system) / 1000 / wall;
  const drift = Math.abs((to.virtual - from.virtual) / wall - 1);
  const measure = 'Idle shell in real time, panel open';
  yield { measure, value: 100 * share, unit: '% of a core', target: { under: 5 } };
  yield { measure: 'Its drift', value: 100 * drift, unit: '%', target: { under: 1 } };

  const echoes: number[] = [];
  while (echoes.length < SAMPLES) {
    const key = { text: 'a', paced: true };
    const type = (): Promise<unknown> =>
      Promise.all([session.event('rtlab/serial'), session.request('rtlab/send', key)]);
    echoes.push(await timed(type));
    await sleep(PANEL_INTERVAL_MS);
  }
  await session.close();
  yield { measure: 'Key to echo', value: median(echoes), unit: ' ms', target: { under: 30 } };
}
