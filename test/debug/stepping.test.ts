import { describe, expect, it } from 'vitest';
import { build } from '../debuginfo/programs';
import { compileBare } from '../support/tools';
import { DapClient } from './client';
import { sharedProgram } from './programs';

const CODE = `
#include <rtthread.h>
#include <rthw.h>
#include <board.h>
volatile int other_turns, sink, busy;

static void other(void *parameter)
{
    for (;;)
    {
        other_turns++; /* other */
        for (int turn = 0; turn < 200 * busy; turn++)
            rt_hw_interrupt_enable(rt_hw_interrupt_disable());
        rt_thread_delay(1);
    }
}

static void work(void *name)
{
    for (;;)
    {
        rt_thread_delay(2); /* shared delay */
        sink++; /* shared after */
    }
}

int factorial(int n)
{
    int rest = 1; /* factorial body */
    if (n > 1)
        rest = factorial(n - 1); /* recurse */
    return n * rest; /* multiply */
}

int main(void)
{
    rt_thread_startup(rt_thread_create("other", other, RT_NULL, 512, 5, 5));
    rt_thread_startup(rt_thread_create("one", work, "one", 512, 6, 5));
    rt_thread_startup(rt_thread_create("two", work, "two", 512, 6, 5));
    rt_thread_delay(5); /* blocks */
    for (volatile int i = 0; i < 400000; i++) { sink++; } /* spins */
    sink = factorial(4); /* calls */
    __asm volatile("wfi"); /* sleeps */
    rt_kprintf("done\\n"); /* last */
    sink = 1000000000000LL / (sink + 1); /* divides */
    rt_thread_delay(RT_TICK_PER_SECOND); /* long wait */
    NVIC_SystemReset(); /* resets */
    return 0;
}`;
const app = sharedProgram(CODE);

async function lines(client: DapClient, command: string, count: number) {
  const seen = [];
  for (let index = 0; index < count; index++) {
    seen.push((await client.go(command)).line);
  }
  return seen;
}

describe('a step over', () => {
  it('stays in its thread across a blocking call, ticks and a sleep', async () => {
    const client = await app.stoppedAt('blocks');
    const turns = await client.number('other_turns');
    expect(await lines(client, 'next', 4)).toEqual(
      ['spins', 'calls', 'sleeps', 'last'].map(app.line),
    );
    expect(client.stopped.reason).toBe('step');
    expect(await client.threadName()).toBe('main');
    expect(await client.number('other_turns')).toBeGreaterThan(turns + 10);
  });

  it('is not ended by another thread that runs the same code', async () => {
    const client = await app.stoppedAt('shared delay');
    await client.runTo(app.file, app.line('shared delay'));
    expect(await client.threadName()).toBe('two');
    expect((await client.go('next')).line).toBe(app.line('shared after'));
    expect(await client.threadName()).toBe('two');
  });

  it('waits for its thread while another passes the same instruction again and again', async () => {
    const client = await app.stoppedAt('blocks');
    await client.evaluate('busy = 1');
    const main = client.stopped.threadId;
    await client.runTo(app.file, app.line('/* other'));
    const [, caller] = await client.stack(main);
    expect((await client.go('stepOut', { threadId: main })).name).toBe(caller.name);
    expect(await client.threadName()).toBe('main');
  });

  it('still stops at a breakpoint in another thread', async () => {
    const client = await app.stoppedAt('blocks');
    await client.breakAt(app.file, app.line('/* other'));
    expect((await client.go('next')).name).toBe('other');
    expect(client.stopped.reason).toBe('breakpoint');
  });

  it('is not ended by a deeper call of the same function', async () => {
    const client = await app.stoppedAt('recurse');
    expect((await client.go('next')).line).toBe(app.line('multiply'));
    expect([await client.number('n'), await client.number('rest')]).toEqual([4, 6]);
  });

  it('ends at a reset, which is told', async () => {
    const client = await app.stoppedAt('resets');
    expect((await client.go('next')).name).toBe('Reset_Handler');
    expect(client.output('console')).toMatch(/The chip was reset at .* Cause: software/);
  });

  it('can be paused while it waits', async () => {
    const client = await app.stoppedAt('blocks', { speed: 'realtime' });
    const stepping = client.request('next', { threadId: client.stopped.threadId });
    await Promise.all([stepping, client.go('pause')]);
    expect(client.stopped.reason).toBe('pause');
    expect((await client.runTo(app.file, app.line('last'))).line).toBe(app.line('last'));
  });
});

describe('a step in', () => {
  it("passes over the toolchain's libraries, whose sources are not there", async () => {
    const client = await app.stoppedAt('divides');
    expect(await client.go('stepIn')).toMatchObject({ name: 'main', line: app.line('long wait') });
  });

  it('goes through start-up code that has no lines and never returns', async () => {
    const hop =
      '.thumb\n.global hop\n.type hop, %function\nhop: bl work\nb .\n.size hop, . - hop\n';
    const code =
      'int sink;\nvoid work(void)\n{\n sink = 1;\n}\nint main(void)\n{\n __asm volatile("ldr lr, =0; b hop");\n}';
    const assembled = compileBare({ 'hop.s': hop }, ['-g0', '-c', 'hop.s']);
    const program = build(['jump.c', assembled], { 'jump.c': code });
    const client = await DapClient.launch({ program });
    await client.runTo('main');
    expect(await client.go('stepIn')).toMatchObject({ name: 'work', line: 4 });
  });
});

describe('a step out', () => {
  it('returns one level of a recursion, and shows the result', async () => {
    const client = await app.launch();
    await client.breakAt(app.file, { line: app.line('factorial body'), condition: 'n == 3' });
    await client.go('continue');
    await client.go('stepOut');
    const locals = await client.children(await client.scope('Locals'));
    expect([locals.n.value, locals['factorial returned'].value]).toEqual(['4', '6']);
  });

  it('stays put, and says why, in the reset handler and in the entry of a thread', async () => {
    const client = await app.launch();
    expect((await client.go('stepOut')).name).toBe('Reset_Handler');
    await client.runTo('other');
    expect((await client.go('stepOut')).name).toBe('other');
    expect(client.stopped.description).toMatch(/no caller/);
  });
});

describe('a step back', () => {
  it('undoes steps over, to the very cycle', async () => {
    const client = await app.stoppedAt('blocks');
    const cycles = [];
    for (let step = 0; step < 6; step++) {
      cycles.push(await client.cycle());
      await client.go('next');
    }
    for (const cycle of cycles.reverse()) {
      await client.go('stepBack');
      expect(await client.cycle()).toBe(cycle);
    }
  });

  it('undoes a step in, and skips deeper calls of the same function', async () => {
    const client = await app.stoppedAt('recurse');
    await client.go('stepIn');
    expect(await client.number('n')).toBe(3);
    expect((await client.go('stepBack')).line).toBe(app.line('recurse'));
    await client.go('next');
    expect((await client.go('stepBack')).line).toBe(app.line('recurse'));
    expect(await client.number('n')).toBe(4);
  });

  it.each(['calls', 'sleeps'])(
    'undoes steps by instruction, from the line that %s',
    async (marker) => {
      const client = await app.stoppedAt(marker);
      const granularity = 'instruction';
      const trail = [];
      for (let step = 0; step < 12; step++) {
        trail.push([await client.value('$pc'), await client.value('$r3')]);
        await client.go('stepIn', { granularity });
      }
      expect(new Set(trail.map(([pc]) => pc)).size).toBe(12);
      for (const registers of trail.reverse()) {
        await client.go('stepBack', { granularity });
        expect([await client.value('$pc'), await client.value('$r3')]).toEqual(registers);
      }
    },
  );

  it('crosses a long wait, also after a new future began in the middle of it', async () => {
    const client = await app.stoppedAt('long wait');
    const [cycle, { timeMs }] = [await client.cycle(), await client.state()];
    await client.go('next');
    await client.go('rtlab/rewind', { timeMs: timeMs + 500 });
    await client.evaluate('sink = 0');
    await client.runTo(app.file, app.line('resets'));
    await client.go('stepBack');
    expect(await client.cycle()).toBe(cycle);
  });

  it('by Reverse Continue finds the last of very many hits', async () => {
    const client = await app.stoppedAt('calls');
    await client.watch('sink');
    await client.go('reverseContinue');
    expect((await client.stack())[0].line).toBe(app.line('spins'));
    expect(await client.number('i')).toBe(399_999);
  });

  it('stops at the start of the run', async () => {
    const client = await app.launch();
    await client.go('next');
    await lines(client, 'stepBack', 3);
    expect(await client.cycle()).toBe(0);
    expect(client.stopped.description).toMatch(/start of the run/);
  });
});
