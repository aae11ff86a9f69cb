import { describe, expect, it } from 'vitest';
import { build } from '../debuginfo/programs';
import { bundled, DapClient } from './client';
import { sharedProgram } from './programs';

const CODE = `
#include <rtthread.h>
#include <rtdevice.h>
int total;
volatile int mode;
static struct rt_device thing;

void add(int n)
{
    /* comment */
    total += n; /* adds */
}

int main(void)
{
    rt_device_register(&thing, "thing", RT_DEVICE_FLAG_RDWR);
    for (int i = 1; i <= 10; i++)
    {
        add(i); /* calls */
    }
    rt_device_open(&thing, RT_DEVICE_OFLAG_RDWR);
    rt_device_open(&thing, RT_DEVICE_OFLAG_RDWR);
    rt_kprintf("total %d\\n", total); /* prints */
    if (mode == 1)
        *(volatile int *)0x30000000 = 1; /* faults */
    RT_ASSERT(mode != 2); /* asserts */
    if (mode == 3)
        rt_device_close(rt_device_find("uart3")); /* misuses */
    if (mode == 5)
        thing.init(&thing); /* null call */
    if (mode == 6)
        __asm volatile("mov sp, %0; svc 0; nop" : : "r"(0x30000000)); /* bad stack */
    if (mode == 4)
        __asm volatile("bkpt 1");
    rt_device_open(rt_device_find("uart2"), RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_DMA_RX);
    return 0; /* ends */
}`;
const app = sharedProgram(CODE);
const adds = app.line('adds');

async function valuesAtStops(client: DapClient, command: string, expression: string) {
  const values = [];
  while ((await client.go(command)).name === 'add') {
    values.push(await client.number(expression));
  }
  return values;
}

async function withBreakpoint(options: object) {
  const client = await app.launch();
  await client.breakAt(app.file, { line: adds, ...options }, app.line('ends'));
  return client;
}

describe('a line breakpoint', () => {
  it('moves down to the next line with code, and names itself at the stop', async () => {
    const client = await app.launch();
    const [breakpoint] = await client.breakAt(app.file, app.line('comment'));
    expect(breakpoint).toMatchObject({ verified: true, line: adds });
    await client.go('continue');
    expect(client.stopped.hitBreakpointIds).toEqual([breakpoint.id]);
  });

  it.each([
    [{ line: 999 }, /no code for line 999/],
    [{ line: adds, condition: 'n ==' }, /./],
    [{ line: adds, hitCondition: 'often' }, /not a hit count/],
  ])('is refused with its cause: %o', async (breakpoint, cause) => {
    const [answer] = await (await app.launch()).breakAt(app.file, breakpoint);
    expect(answer).toMatchObject({ verified: false, message: expect.stringMatching(cause) });
  });

  it.each([
    [{ condition: 'n % 4 == 0 && total > 0' }, [4, 8]],
    [{ hitCondition: '3' }, [3]],
    [{ hitCondition: '>= 9' }, [9, 10]],
    [{ hitCondition: '% 5' }, [5, 10]],
    [{ condition: 'n & 1', hitCondition: '2' }, [3]],
  ])(
    'with %o stops at the same hits forwards, backwards and in a replay',
    async (options, hits) => {
      const client = await withBreakpoint(options);
      expect(await valuesAtStops(client, 'continue', 'n')).toEqual(hits);
      expect(await valuesAtStops(client, 'reverseContinue', 'n')).toEqual(hits.toReversed());
      expect(await client.cycle()).toBe(0);
      expect(await valuesAtStops(client, 'continue', 'n')).toEqual(hits);
    },
  );

  it('stops, and says why, when its condition cannot be evaluated', async () => {
    const client = await withBreakpoint({ condition: 'missing > 1' });
    expect((await client.go('continue')).line).toBe(adds);
    expect(client.stopped.description).toMatch(/missing/);
  });
});

describe('a logpoint', () => {
  const log = Array.from({ length: 10 }, (_, index) => `n=${index + 1}\n`).join('');

  it('logs each hit once, and like the console is silent in a replay', async () => {
    const client = await withBreakpoint({ logMessage: 'n={n}' });
    await client.go('continue');
    await client.go('reverseContinue');
    await client.go('continue');
    expect(client.output('console')).toBe(log);
    expect(client.output().match(/total 55/g)).toHaveLength(1);
  });

  it('logs once when it is stepped onto and off', async () => {
    const client = await app.stoppedAt('calls');
    await client.breakAt(app.file, { line: adds, logMessage: 'n={n}' }, app.line('ends'));
    await client.go('stepIn');
    await client.go('next');
    await client.go('continue');
    expect(client.output('console')).toBe(log);
  });
});

describe('other code breakpoints', () => {
  it('stop in a function once its arguments can be read', async () => {
    const client = await app.launch();
    const set = await client.breakIn({ name: 'add', condition: 'n == 7' }, 'no_such');
    expect(set.map(({ verified }) => verified)).toEqual([true, false]);
    await client.go('continue');
    expect(client.stopped.reason).toBe('function breakpoint');
    expect(await client.number('total')).toBe(21);
  });

  it("stop in the user's main, not in a wrapper that has its symbol, as under Keil", async () => {
    const user = 'int main(void) __asm("user_main");\nint main(void) { return 0; }';
    const wrapper = `int user_main(void);
      int $Sub$$main(void) __asm("main");
      int $Sub$$main(void) { return user_main(); }`;
    const program = build(['user.c', 'wrapper.c'], { 'user.c': user, 'wrapper.c': wrapper });
    const client = await DapClient.launch({ program });
    await client.runTo('main');
    expect((await client.names()).slice(0, 2)).toEqual(['main', '$Sub$$main']);
  });

  it('stop at an instruction', async () => {
    const client = await app.launch();
    const instructionReference = (await client.evaluate('&add')).memoryReference;
    const breakpoints = [{ instructionReference, offset: 2 }];
    await client.request('setInstructionBreakpoints', { breakpoints });
    const frame = await client.go('continue');
    expect(client.stopped.reason).toBe('instruction breakpoint');
    expect(Number(frame.instructionPointerReference)).toBe((instructionReference & ~1) + 2);
  });

  it('stop at an operation of one device only', async () => {
    const client = await app.launch();
    const breakpoint = { device: 'uart2', operation: 'open' };
    await client.request('rtlab/setDeviceBreakpoint', { breakpoint, enabled: true });
    expect((await client.go('continue')).name).toBe('rt_device_open');
    expect(await client.value('dev->parent.name')).toContain('uart2');
    const { deviceBreakpoints } = await client.request('rtlab/inspect', { kernel: true });
    expect(deviceBreakpoints).toEqual([breakpoint]);
  });
});

describe('a data breakpoint', () => {
  it('stops after a write, and tells who made it', async () => {
    const client = await app.stoppedAt('calls');
    await client.watch('total', { condition: 'total > 5' });
    await client.go('continue');
    expect(client.stopped.reason).toBe('data breakpoint');
    expect(client.stopped.description).toBe(`add (app.c:${adds}) wrote total: 3 → 6`);
  });

  it('finds who last wrote ref_count, and who did before that', async () => {
    const client = await app.stoppedAt('prints');
    await client.watch('thing.ref_count');
    for (const count of [1, 0]) {
      const frame = await client.go('reverseContinue');
      expect(frame).toMatchObject({
        name: 'rt_device_open',
        source: { path: bundled('device/device.c') },
      });
      expect(await client.number('thing.ref_count')).toBe(count);
    }
    expect((await client.go('reverseContinue')).name).toBe('rt_device_register');
  });

  it('stops at a read when asked to', async () => {
    const client = await app.stoppedAt('prints');
    await client.watch('mode', { accessType: 'read' });
    await client.go('continue');
    expect(client.stopped.description).toMatch(/^main .* read mode: 0$/);
  });

  it('sees a write by DMA, forwards and backwards', async () => {
    const client = await app.stoppedAt('ends');
    const ring = (await client.state()).devices.find(({ name }) => name === 'uart2').rx;
    await client.watch(`*(char *)${ring.buffer + 1}`);
    await client.request('rtlab/send', { port: 'usart2', text: 'abc' });
    await client.go('continue');
    expect(client.stopped.description).toMatch(/^DMA1 channel 6 wrote .* → 98$/);
    const cycle = await client.cycle();
    await client.runTo('SysTick_Handler');
    await client.go('reverseContinue');
    expect(await client.cycle()).toBe(cycle);
  });

  it("finds who set up a peripheral's register", async () => {
    const client = await app.stoppedAt('prints');
    await client.watch('USART1->BRR');
    await client.go('reverseContinue');
    expect(await client.names()).toContain('stm32_configure');
    // 72 MHz / 115200 baud.
    expect(client.stopped.description).toMatch(/usart\.c:\d+\) wrote USART1->BRR: 0x00000271$/);
  });

  it('is refused for flash', async () => {
    const name = '*(int *)0x08000000';
    const info = await (await app.launch()).request('dataBreakpointInfo', { name });
    expect(info).toMatchObject({
      dataId: null,
      description: expect.stringMatching(/neither in RAM/),
    });
  });
});

describe('exceptions', () => {
  async function inMode(mode: number, attributes?: object) {
    const client = await app.stoppedAt('prints', attributes);
    await client.evaluate(`mode = ${mode}`);
    return client;
  }

  it('tell a fault in words, at the faulting line', async () => {
    const client = await inMode(1);
    expect(await client.go('continue')).toMatchObject({ name: 'main', line: app.line('faults') });
    expect(client.stopped).toMatchObject({
      reason: 'exception',
      text: expect.stringContaining('0x30000000'),
    });
    const info = await client.request('exceptionInfo', { threadId: client.stopped.threadId });
    expect(info.exceptionId).toBe('hard-fault');
    expect(info.description).toContain('0x30000000');
    expect((await client.go('stepIn')).name).toBe('HardFault_Handler');
    expect(await client.value('SCB->CFSR')).toContain('PRECISERR');
  });

  it.each([
    [5, 'null call', /null function pointer/],
    [6, 'bad stack', /STKERR/],
  ])('show the line, though the fault has left it (%#)', async (mode, marker, words) => {
    const client = await inMode(mode);
    expect(await client.go('continue')).toMatchObject({ name: 'main', line: app.line(marker) });
    expect(client.stopped.text).toMatch(words);
  });

  it.each([true, false])('stop at a failed assertion, with checks %s', async (checks) => {
    const client = await inMode(2, { checks });
    expect(await client.go('continue')).toMatchObject({ name: 'main', line: app.line('asserts') });
    expect(client.stopped.text).toContain('mode != 2');
  });

  it('let the firmware handle a fault when the filter is off', async () => {
    const client = await inMode(1);
    await client.request('setExceptionBreakpoints', { filters: [] });
    expect((await client.runTo('HardFault_Handler')).name).toBe('HardFault_Handler');
  });

  it('stop at a finding on request, which then rewinds with the run', async () => {
    const client = await inMode(3, { stopOnFindings: true });
    await client.go('continue');
    const shown = (await client.stack()).find((frame) => frame.presentationHint !== 'subtle');
    expect(shown).toMatchObject({ name: 'main', line: app.line('misuses') });
    expect(client.events('rtlab/findings').at(-1).findings).toMatchObject([
      { rule: 'unbalanced-close', path: app.file },
    ]);
    await client.go('reverseContinue');
    expect(client.events('rtlab/findings').at(-1).findings).toEqual([]);
  });

  it('stop at a BKPT instruction', async () => {
    const client = await inMode(4);
    expect((await client.go('continue')).name).toBe('main');
    expect(client.stopped.description).toContain('BKPT');
  });

  it('and breakpoints are ignored in a run without debugging', async () => {
    const client = new DapClient();
    await client.breakAt(app.file, adds);
    await client.start({ program: app.program, noDebug: true, stopOnEntry: false });
    await client.printed('total 55');
    client.close();
    expect(client.events('stopped')).toEqual([]);
  });
});
