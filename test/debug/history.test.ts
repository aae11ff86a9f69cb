import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DapClient } from './client';

const RAM = { memoryReference: '0x20000000', count: 0x10000 };
const send = ['usart1@30ms:list_device\\r', 'usart1@60ms:ps\\r', 'usart1@90ms:free\\r'];

/** All that a client can see of the machine. */
async function fingerprint(client: DapClient) {
  const { data } = await client.request('readMemory', RAM);
  const query = { registers: ['USART1', 'RCC', 'GPIOA'], pins: true };
  const { cycle, registers, pins, findings } = await client.request('rtlab/inspect', query);
  const cpu = await client.children(await client.scope('CPU Registers'));
  return {
    ...{ cycle, registers, pins, findings },
    ram: createHash('sha256').update(data).digest('hex'),
    cpu: Object.values(cpu).map(({ value }) => value),
    tick: await client.value('SysTick->VAL'),
    state: await client.state(),
  };
}

async function runPast(client: DapClient, timeMs: number) {
  await client.breakIn('SysTick_Handler');
  do {
    await client.go('continue');
  } while ((await client.state()).timeMs < timeMs);
  await client.breakIn();
}

const move = fc.oneof(
  fc.record({
    command: fc.constantFrom('stepIn', 'next', 'stepBack'),
    granularity: fc.constantFrom('line', 'instruction'),
  }),
  fc.record({
    command: fc.constantFrom('continue', 'continue', 'reverseContinue'),
    to: fc.constantFrom('stm32_putc', 'rt_schedule', 'rt_hw_serial_isr', 'rt_tick_increase'),
  }),
);

describe('history', () => {
  it('gives the same state at the same cycle, whether it was run, stepped or replayed to', async () => {
    const plain = await DapClient.launch({ send });
    await plain.breakIn({ name: 'rt_tick_increase', hitCondition: '200' });
    await plain.go('continue');
    await plain.breakIn();
    const start = fc.integer({ min: 1, max: 12 });
    const property = fc.asyncProperty(
      start,
      fc.array(move, { minLength: 20, maxLength: 30 }),
      async (key, moves) => {
        const stepped = await DapClient.launch({ send });
        await stepped.breakIn({ name: 'rt_hw_serial_isr', hitCondition: String(key) });
        await stepped.go('continue');
        for (const { command, ...args } of moves) {
          // The tick ends a step that would wait for ever.
          await stepped.breakIn('rt_tick_increase', ...('to' in args ? [args.to] : []));
          await stepped.go(command, args);
          const expected = await fingerprint(stepped);
          await plain.go('rtlab/rewind', { cycle: expected.cycle });
          const actual = await fingerprint(plain);
          expect(actual).toEqual(expected);
        }
      },
    );
    await fc.assert(property, { numRuns: 4, seed: 5, endOnFailure: true });
  });

  it('repeats no output, and knows how far it reaches', async () => {
    const client = await DapClient.launch({ send });
    await runPast(client, 150);
    const [end, output] = [await fingerprint(client), client.output()];
    await client.go('rtlab/rewind', { timeMs: 40 });
    const { timeMs, frontierMs } = await client.request('rtlab/inspect', {});
    expect(timeMs).toBeCloseTo(40, 2);
    expect(frontierMs).toBeCloseTo(end.state.timeMs, 2);
    expect((await client.state()).ports.usart1.tx).not.toContain('free');
    await runPast(client, 150);
    expect(await fingerprint(client)).toEqual(end);
    expect(client.output()).toBe(output);
  });

  it.each([
    ['input', (client: DapClient) => client.request('rtlab/send', { text: 'v' })],
    ['an edit', (client: DapClient) => client.evaluate('rt_tick = 1000')],
  ])('starts a new future at %s in the past', async (_what, change) => {
    const client = await DapClient.launch();
    await runPast(client, 50);
    await client.request('rtlab/send', { text: 'free\r' });
    await runPast(client, 100);
    await client.go('rtlab/rewind', { timeMs: 45 });
    expect(client.events('rtlab/status').at(-1).inPast).toBe(true);
    await change(client);
    expect(client.events('rtlab/status').at(-1).inPast).toBe(false);
    await runPast(client, 100);
    expect((await client.state()).ports.usart1.tx).not.toContain('free');
  });

  it('still reaches its start once it has been thinned to a small cap', async () => {
    const client = await DapClient.launch({ send, historyMegabytes: 0.1 });
    await client.runTo('rt_hw_serial_isr');
    const first = await fingerprint(client);
    await client.breakIn({ name: 'rt_tick_increase', hitCondition: '500' });
    await client.go('continue');
    await client.go('rtlab/rewind', { cycle: first.cycle });
    expect(await fingerprint(client)).toEqual(first);
  });

  it('can be paused in a search backwards', async () => {
    const client = await DapClient.launch();
    await runPast(client, 50);
    const searching = client.request('reverseContinue', { threadId: 1 });
    await Promise.all([searching, client.go('pause')]);
    expect(client.stopped.reason).toBe('pause');
    expect((await client.runTo('rt_tick_increase')).name).toBe('rt_tick_increase');
  });
});
