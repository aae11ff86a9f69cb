import { describe, expect, it } from 'vitest';
import { bundled, DapClient } from './client';
import { lineInFile } from './programs';

const usart = bundled('drivers/usart.c');
const serial = bundled('device/serial.c');
const isrCall = lineInFile(usart, 'rt_hw_serial_isr(', 'void USART1_IRQHandler');
const fifoStore = lineInFile(serial, 'put_index] = ch', 'void rt_hw_serial_isr');

async function stoppedInHandler(key = 'k') {
  const client = await DapClient.launch();
  await client.runToPrompt();
  await client.request('rtlab/send', { port: 'usart1', text: key });
  await client.runTo(usart, isrCall);
  return client;
}

async function stepUntil(client: DapClient, command: string, name: string, line?: number) {
  for (let steps = 0; steps < 60; steps++) {
    const frame = await client.go(command);
    if (frame.name === name && (line ?? frame.line) === frame.line) {
      return;
    }
  }
  throw new Error(`Never reached ${name}`);
}

describe('a key typed into the demo', () => {
  it('stops in the handler, whose stack goes on into the interrupted thread', async () => {
    const client = await stoppedInHandler();
    const stack = await client.stack();
    expect(client.stopped).toMatchObject({ reason: 'breakpoint', allThreadsStopped: true });
    expect(stack[0]).toMatchObject({ name: 'USART1_IRQHandler', line: isrCall });
    expect(stack[0].source!.path).toBe(usart);
    expect(stack[1]).toMatchObject({ name: '<exception: USART1>', presentationHint: 'label' });
    expect(stack.at(-1)!.name).toMatch(/idle/);
  });

  it('is stepped through the FIFO and the callback, and then read by the shell', async () => {
    const client = await stoppedInHandler();
    expect((await client.go('stepIn')).name).toBe('rt_hw_serial_isr');
    expect(await client.value('serial->parent.parent.name')).toContain('"uart1');
    await stepUntil(client, 'next', 'rt_hw_serial_isr', fifoStore);
    expect(await client.number('ch')).toBe(0x6b);
    await client.go('next');
    expect(await client.number('rx_fifo->buffer[rx_fifo->put_index]')).toBe(0x6b);
    await client.runTo(serial, lineInFile(serial, 'rx_indicate(dev', 'void rt_hw_serial_isr'));
    await stepUntil(client, 'stepIn', 'finsh_rx_ind');
    expect(await client.number('size')).toBe(1);
    expect((await client.go('stepOut')).name).toBe('rt_hw_serial_isr');
    expect((await client.go('stepOut')).name).toBe('USART1_IRQHandler');

    await client.runTo('_serial_int_rx');
    expect(await client.threadName()).toBe('tshell');
    const names = await client.names();
    expect(names.slice(0, 3)).toEqual(['_serial_int_rx', 'rt_serial_read', 'rt_device_read']);
    expect(names.at(-1)).toBe('finsh_thread_entry');
  });

  it('steps out of the handler into the thread that it woke, and back again', async () => {
    const client = await stoppedInHandler();
    const before = await client.cycle();
    await client.go('stepOut');
    expect(await client.threadName()).toBe('tshell');
    expect(await client.names()).toContain('rt_sem_take');
    expect(await client.go('stepBack')).toMatchObject({ name: 'USART1_IRQHandler', line: isrCall });
    expect(await client.cycle()).toBe(before);
  });

  it('keeps RXNE set however the data register is looked at', async () => {
    const client = await stoppedInHandler('Z');
    const usart1 = (await client.children(await client.scope('Peripherals'))).USART1;
    const registers = await client.children(usart1);
    expect(parseInt(registers.DR.value)).toBe(0x5a);
    expect(await client.number('USART1->DR')).toBe(0x5a);
    await client.request('readMemory', { memoryReference: '0x40013800', count: 28 });
    expect((await client.children(registers.SR)).RXNE.value).toBe('1');
    expect(await client.value('USART1->SR')).toContain('RXNE');
    expect(await client.number('USART1->SR & USART_SR_RXNE')).toBe(0x20);
  });

  it('waits in the FIFO that serial_rx opens as', async () => {
    const client = await stoppedInHandler('q');
    await client.runTo('finsh_rx_ind');
    const rx = await client.evaluate('serial->serial_rx', 1);
    expect(rx.result).toContain('1 of 63 bytes waiting: "q"');
    const members = await client.children(rx);
    expect(members.put_index.value).toBe('1');
    expect((await client.children(members.waiting))['[0]'].value).toBe("113 'q'");
    expect(await client.value('dev->open_flag')).toBe(
      '331 (0x14b = RDWR | OPEN | STREAM | INT_RX)',
    );
  });
});

describe('Follow Byte', () => {
  async function stages(client: DapClient, count: number) {
    const stops = [];
    for (let index = 0; index < count; index++) {
      const { name, line } = await client.go('rtlab/nextStage');
      stops.push({ stage: client.stopped.stage, name, line });
    }
    return stops;
  }

  it('stops at each of the four stages, on the line that moves the byte', async () => {
    const client = await DapClient.launch({ send: ['usart1@300ms:x'] });
    expect(await stages(client, 4)).toMatchObject([
      { stage: 'isr', name: 'USART1_IRQHandler' },
      { stage: 'fifo', name: 'rt_hw_serial_isr', line: fifoStore },
      { stage: 'rx_indicate', name: 'finsh_rx_ind' },
      { stage: 'read', name: '_serial_int_rx', line: lineInFile(serial, 'ch = rx_fifo->buffer') },
    ]);
    expect(await client.threadName()).toBe('tshell');
    expect(client.events('continued')).toHaveLength(4);
    expect(client.events('rtlab/status').filter(({ inPast }) => inPast)).toEqual([]);
  });

  it('goes on with its byte when another is typed during a stop, and can be replayed', async () => {
    const client = await DapClient.launch({ send: ['usart1@300ms:x'] });
    await stages(client, 2);
    await client.request('rtlab/send', { text: 'y' });
    const rest = await stages(client, 2);
    expect(rest.map(({ stage }) => stage)).toEqual(['rx_indicate', 'read']);
    expect(client.stopped.description).toContain("'x'");
    await client.go('rtlab/rewind', { timeMs: 200 });
    const again = await stages(client, 4);
    expect(again.map(({ stage }) => stage)).toEqual(['isr', 'fifo', 'rx_indicate', 'read']);
  });

  it('stops where a byte is stranded, and says why', async () => {
    const client = await DapClient.launch();
    await client.runToPrompt();
    await client.request('rtlab/callDevice', { device: 'uart2', operation: 'open', oflag: 0x103 });
    await client.request('rtlab/send', { port: 'usart2', text: 'x' });
    await stages(client, 3);
    expect(client.stopped.stage).toBeUndefined();
    expect(client.stopped).toMatchObject({
      loss: 'no-callback',
      description: expect.stringContaining('uart2'),
    });
  });

  it('names the stage even where a breakpoint is set too', async () => {
    const client = await DapClient.launch({ send: ['usart1@300ms:x'] });
    await client.breakIn('USART1_IRQHandler', 'finsh_rx_ind');
    const stops = await stages(client, 3);
    expect(stops.map(({ stage }) => stage)).toEqual(['isr', 'fifo', 'rx_indicate']);
    expect(await client.number('size')).toBe(1);
  });

  it('gives way to a breakpoint elsewhere, and then goes on with the same byte', async () => {
    const client = await DapClient.launch({ send: ['usart1@300ms:x'] });
    await stages(client, 1);
    await client.breakIn('stm32_getc');
    expect(await stages(client, 1)).toMatchObject([{ stage: undefined, name: 'stm32_getc' }]);
    await client.breakIn();
    expect(await stages(client, 1)).toMatchObject([{ stage: 'fifo' }]);
  });
});

describe('threads', () => {
  it('are listed with their state, priority and what they wait on', async () => {
    const client = await stoppedInHandler();
    const names = (await client.threads()).map(({ name }) => name);
    expect(names[0]).toMatch(/^tidle\d? \(interrupted by USART1_IRQHandler, priority 31\)$/);
    expect(names).toContain('tshell (suspended: semaphore shrx, priority 20)');
  });

  it('have the stacks and locals of their saved contexts', async () => {
    const client = await stoppedInHandler();
    const shell = (await client.threads()).find(({ name }) => name.startsWith('tshell'))!;
    const stack = await client.stack(shell.id);
    expect(stack.at(-1)!.name).toBe('finsh_thread_entry');
    const take = stack.find(({ name }) => name === 'rt_sem_take')!;
    const expression = 'sem->parent.parent.name';
    const { result } = await client.request('evaluate', { expression, frameId: take.id });
    expect(result).toContain('"shrx');
  });

  it('can be stepped while switched out: the step ends when the thread runs again', async () => {
    const client = await stoppedInHandler();
    const shell = (await client.threads()).find(({ name }) => name.startsWith('tshell'))!;
    const [, caller] = await client.stack(shell.id);
    expect((await client.go('stepOut', { threadId: shell.id })).name).toBe(caller.name);
    expect(client.stopped.threadId).toBe(shell.id);
  });
});
