import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import type { Image } from '../../runtime/debuginfo';
import { flagNames, openFlagNames } from '../../runtime/rtthread';
import { buildProgram, lineOf, TestLab } from '../support/lab';

const PROGRAM = `
#include <rtdevice.h>
#include <finsh.h>
static rt_mutex_t lock;
static rt_err_t on_rx(rt_device_t dev, rt_size_t size) { return RT_EOK; }
static void on_timer(void *parameter) {}
static void worker(void *parameter) {
  rt_device_open(rt_device_find("uart2"), RT_DEVICE_OFLAG_RDONLY); // WORKER OPENS
  rt_mutex_take(lock, RT_WAITING_FOREVER); // WORKER WAITS
}
static void allocate(void) {
  for (int index = 0; index < 4; index++) {
    void *block = index % 2 ? rt_calloc(4, 4) : rt_realloc(RT_NULL, 16);
    rt_kprintf(block ? "+" : "-");
    rt_free(block);
  }
}
MSH_CMD_EXPORT(allocate, four allocations);
int main(void) {
  rt_device_t uart = rt_device_find("uart2");
  uart->rx_indicate = on_rx;
  lock = rt_mutex_create("lock", RT_IPC_FLAG_PRIO);
  rt_mutex_take(lock, RT_WAITING_FOREVER);
  rt_mq_send(rt_mq_create("queue", 4, 3, RT_IPC_FLAG_FIFO), "abc", 4);
  rt_timer_start(rt_timer_create("blink", on_timer, RT_NULL, 70, RT_TIMER_FLAG_PERIODIC));
  rt_device_open(uart, RT_DEVICE_OFLAG_RDWR | RT_DEVICE_FLAG_INT_RX); // MAIN OPENS
  rt_thread_startup(rt_thread_create("worker", worker, RT_NULL, 768, 12, 5));
  rt_thread_mdelay(300);
  rt_device_close(uart);
  return rt_thread_mdelay(100000);
}`;

let image: Image;
beforeAll(async () => void (image = await buildProgram(PROGRAM)));
const boot = async () => (await TestLab.boot(image)).runFor(100);

test('flags are named, and unknown bits are kept', () => {
  expect(flagNames(0x11b)).toEqual(['RDWR', 'STANDALONE', 'ACTIVATED', 'INT_RX']);
  expect(openFlagNames(0x2089)).toEqual(['RDONLY', 'OPEN', 'RX_NON_BLOCKING', '0x80']);
});

test("devices, threads and the heap agree with the firmware's own lists", async () => {
  const lab = await boot();
  const rows = (command: string) =>
    lab
      .command(command)
      .split('\r\n')
      .slice(3, -1)
      .map((row) => row.split(/\s+/));
  const devices = rows('list_device').map(([name]) => name);
  const threads = rows('list_thread').map(([name, priority]) => `${name} ${priority}`);
  const [total, used] = lab.command('free').match(/\d+/g)!.map(Number);
  const view = lab.kernel.view();
  expect(view.devices.map(({ name }) => name).sort()).toEqual(devices.sort());
  expect(view.threads.map(({ name, priority }) => `${name} ${priority}`).sort()).toEqual(
    threads.sort(),
  );
  expect(view.heap?.used).toBe(used);
  // The allocator aligns both ends.
  expect(Math.abs(view.heap!.total! - total)).toBeLessThan(16);
});

test('the ledger follows each reference from its open to its close', async () => {
  const lab = await boot();
  const references = () => lab.kernel.devices.find('uart2')?.references;
  const worker = {
    holder: 'worker',
    oflagNames: ['RDONLY'],
    openedAt: { line: lineOf(PROGRAM, 'WORKER OPENS') },
  };
  expect(references()).toMatchObject([
    { holder: 'main', openedAt: { name: 'main', line: lineOf(PROGRAM, 'MAIN OPENS') } },
    worker,
  ]);
  lab.runFor(300);
  expect(references()).toMatchObject([worker]);
});

test('IPC objects and timers show their state', async () => {
  const { ipc, timers } = (await boot()).kernel.view();
  expect(ipc.find(({ name }) => name === 'lock')).toMatchObject({
    owner: 'main',
    waiters: ['worker'],
  });
  expect(ipc.find(({ name }) => name === 'queue')).toMatchObject({ value: 1, capacity: 3 });
  expect(timers.find(({ name }) => name === 'blink')).toMatchObject({
    active: true,
    periodic: true,
    periodTicks: 70,
    callback: { name: 'on_timer' },
  });
});

test("a waiting thread's saved registers unwind to the line where it waits", async () => {
  const { kernel } = await boot();
  const worker = kernel.threads.list().find(({ name }) => name === 'worker')!;
  const trail = kernel.sites.trail(
    kernel.sites.frames(kernel.threads.savedRegisters(worker.address)),
  );
  expect(worker.waitsOn?.text).toBe('mutex lock');
  expect(kernel.sites.userFrame(trail)?.line).toBe(lineOf(PROGRAM, 'WORKER WAITS'));
  expect(kernel.threads.savedRegisters(kernel.scheduler.running)).toBeUndefined();
});

test('a received byte is heard at the callback, and waits in the FIFO', async () => {
  const lab = await boot();
  const heard: string[] = [];
  lab.kernel.calls.indicated.on(({ device, size }) =>
    heard.push(
      `${lab.kernel.scheduler.context().name} ${lab.kernel.devices.nameOf(device)} ${size}`,
    ),
  );
  lab.send('usart2', Buffer.from('hi'));
  lab.runFor(1);
  expect(heard).toEqual(['USART2_IRQHandler uart2 1', 'USART2_IRQHandler uart2 2']);
  expect(lab.kernel.devices.find('uart2')?.rx?.waiting).toEqual([0x68, 0x69]);
});

test('injected allocation failures hit just the planned calls', async () => {
  const lab = await boot();
  lab.inject({ kind: 'malloc', skip: 1, count: 2 });
  expect(lab.command('allocate')).toContain('+--+');
  expect(lab.command('allocate')).toContain('++++');
  expect(lab.checks.findings).toEqual([]);
});

test('the view survives any damage to RAM', async () => {
  const { machine, kernel } = await boot();
  const sound = machine.save();
  const word = fc.oneof(
    fc.integer(),
    fc.nat(0xfff).map((index) => 0x20000000 + 4 * index),
  );
  const damage = fc.array(fc.tuple(fc.nat(0xfff), word), { minLength: 50, maxLength: 400 });
  const survives = fc.property(damage, (writes) => {
    machine.load(sound);
    for (const [index, value] of writes) {
      machine.memory.poke(0x20000000 + 4 * index, new Uint8Array(Uint32Array.of(value).buffer));
    }
    expect(JSON.stringify(kernel.view()).length).toBeLessThan(1_000_000);
  });
  fc.assert(survives, { seed: 6, numRuns: 200 });
});
