import { execFileSync } from 'node:child_process';
import path from 'node:path';
import type { Image } from '../../runtime/debuginfo';
import { demoPath } from '../../runtime/lab/firmware';
import { TestLab } from '../support/lab';
import { scratchFolder } from '../support/tools';

/**
 * Two threads that read uart2 and uart3. A test sets `plan` before the scheduler starts, so that
 * one build serves every case.
 */
export const READERS = `
#include <rthw.h>
#include <rtthread.h>

volatile struct { int mode, callback, reading, mask_loops, close; } plan;
static struct rt_semaphore arrived[2];
char taken[2][512];
volatile int taken_count[2];

static rt_err_t on_rx(rt_device_t dev, rt_size_t size)
{
    rt_sem_release(&arrived[dev->parent.name[4] - '2']); /* CALLBACK */
    return RT_EOK;
}

__attribute__((noinline)) static void hog(void)
{
    rt_base_t level = rt_hw_interrupt_disable();
    while (plan.mask_loops > 0) plan.mask_loops--;
    rt_hw_interrupt_enable(level);
}

static void reader(void *parameter)
{
    int index = (int)parameter;
    rt_device_t dev = rt_device_find(index ? "uart3" : "uart2");
    rt_sem_init(&arrived[index], "rx", 0, RT_IPC_FLAG_FIFO);
    if (plan.callback) rt_device_set_rx_indicate(dev, on_rx);
    rt_device_open(dev, RT_DEVICE_OFLAG_RDWR | plan.mode);
    while (!plan.close) {
        rt_sem_take(&arrived[index], 2);
        if (plan.mask_loops) hog();
        if (plan.reading)
            taken_count[index] += rt_device_read(dev, 0, taken[index] + taken_count[index] % 256, 128);
    }
    rt_device_close(dev);
}

int main(void)
{
    rt_thread_startup(rt_thread_create("two", reader, (void *)0, 1024, 12, 5));
    rt_thread_startup(rt_thread_create("three", reader, (void *)1, 1024, 13, 5));
    return 0;
}
`;

export const INT_RX = 0x100;
export const DMA_RX = 0x200;
const PLAN = ['mode', 'callback', 'reading', 'maskLoops', 'close'] as const;
type Plan = Partial<Record<(typeof PLAN)[number], number>>;

export function setPlan(lab: TestLab, plan: Plan) {
  const { address } = lab.debugInfo.symbols.find('plan')!;
  for (const [name, value] of Object.entries(plan)) {
    const bytes = new Uint8Array(Uint32Array.of(value).buffer);
    lab.machine.editMemory({ address: address + 4 * PLAN.findIndex((key) => key === name), bytes });
  }
}

export async function bootReaders(image: Image, plan: Plan = {}) {
  const lab = await TestLab.boot(image, { trace: true });
  const stop = lab.machine.hooks.onAddress(lab.debugInfo.symbols.find('main')!.address, () =>
    lab.machine.requestStop(),
  );
  lab.machine.run(Infinity, 1);
  stop();
  setPlan(lab, { mode: INT_RX, callback: 1, reading: 1, ...plan });
  return lab.runFor(50);
}

/** A driver with no serial framework. HOP passes each byte through a variable, as ST's HAL does. */
export const OWN_DRIVER = `
#include <rtthread.h>

#define WORD(address) (*(volatile unsigned *)(address))
#define UART4_SR WORD(0x40004C00)
#define UART4_DR WORD(0x40004C04)

static struct rt_device device;
static struct rt_semaphore arrived;
static struct { volatile unsigned char head, tail; unsigned char data[16]; } ring;
volatile unsigned char latest;
volatile int sum;

void UART4_IRQHandler(void)
{
    rt_interrupt_enter();
    while (UART4_SR & 0x20) {
#ifdef HOP
        latest = UART4_DR;
        unsigned char byte = latest;
#else
        unsigned char byte = UART4_DR;
#endif
        if (byte == '!') continue;
        ring.data[ring.head++ % 16] = byte; /* STORE */
        device.rx_indicate(&device, 1);
    }
    rt_interrupt_leave();
}

static rt_err_t on_rx(rt_device_t dev, rt_size_t size)
{
    return rt_sem_release(&arrived);
}

int main(void)
{
    rt_sem_init(&arrived, "rx", 0, RT_IPC_FLAG_FIFO);
    rt_device_register(&device, "own", RT_DEVICE_FLAG_RDONLY);
    rt_device_set_rx_indicate(&device, on_rx);
    WORD(0x4002101C) |= 1 << 19;  /* RCC_APB1ENR.UART4EN */
    WORD(0x40004C08) = 312;       /* BRR */
    WORD(0x40004C0C) = 0x202C;    /* CR1: UE, RXNEIE, TE, RE */
    WORD(0xE000E104) = 1 << 20;   /* NVIC_ISER1: IRQ 52 */
    for (;;) {
        rt_sem_take(&arrived, RT_WAITING_FOREVER);
        rt_thread_mdelay(20);
        while (ring.tail != ring.head) {
            sum += ring.data[ring.tail++ % 16]; /* LOAD */
        }
    }
}
`;

/** Receives on USART2 by DMA, into one of two buffers while the other is summed. */
export const TWO_DMA_BUFFERS = `
#include <rtthread.h>

#define WORD(address) (*(volatile unsigned *)(address))
#define CCR6 WORD(0x4002006C)

static volatile unsigned char first[4], second[4];
volatile int sum;

static void receive_into(volatile unsigned char *buffer)
{
    CCR6 = 0;
    WORD(0x40020070) = 4;                /* CNDTR6 */
    WORD(0x40020074) = 0x40004404;       /* CPAR6 */
    WORD(0x40020078) = (unsigned)buffer; /* CMAR6 */
    CCR6 = 0x81;                         /* MINC, EN */
    while (WORD(0x40020070) != 0) {}
}

int main(void)
{
    WORD(0x40021014) |= 1;       /* RCC_AHBENR.DMA1EN */
    WORD(0x4002101C) |= 1 << 17; /* RCC_APB1ENR.USART2EN */
    WORD(0x40004408) = 312;      /* BRR */
    WORD(0x40004414) = 0x40;     /* CR3.DMAR */
    WORD(0x4000440C) = 0x200C;   /* CR1: UE, TE, RE */
    receive_into(first);
    receive_into(second);
    for (int i = 0; i < 4; i++) sum += first[i] + second[i];
    return 0;
}
`;

/** The path of a copy of the demo with no symbols and no DWARF. */
export function strippedDemo() {
  const file = path.join(scratchFolder(), 'stripped.elf');
  execFileSync('arm-none-eabi-strip', [demoPath(), '-o', file]);
  return file;
}

export function send(lab: TestLab, port: string, text: string) {
  lab.send(port, Buffer.from(text, 'latin1'));
}

export function stagesOf(lab: TestLab, id: number) {
  return lab.tracer.journey(id)?.stages.map(({ stage }) => stage);
}

export function trafficOf(lab: TestLab, port: string) {
  return lab.tracer.traffic().find((traffic) => traffic.port === port)!;
}
