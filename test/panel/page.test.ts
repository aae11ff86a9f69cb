import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { DapClient } from '../debug/client';
import { scratchFolder } from '../support/tools';
import { strippedDemo } from '../trace/programs';
import { launchBrowser, openPage } from './page';

const POLL = { timeout: 30_000 };
const MARKUP_AND_A_BUG = `
#include <rtthread.h>
static struct rt_device device;
static struct rt_semaphore semaphore;
int main(void)
{
    rt_device_register(&device, "<img>", RT_DEVICE_FLAG_RDWR);
    rt_sem_init(&semaphore, "<b>x", 0, RT_IPC_FLAG_FIFO);
    rt_device_close(&device);
    rt_kprintf("done");
    return 0;
}
`;

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function open(client?: DapClient, language?: string) {
  const panel = await openPage(browser, client, language);
  onTestFinished(async () => {
    await panel.page.close();
    expect(panel.errors).toEqual([]);
  });
  const text = (selector = 'body') => expect.poll(() => panel.page.innerText(selector), POLL);
  const lastPosted = (type: string) =>
    expect.poll(() => panel.posted.findLast((message) => message.type === type), POLL);
  return { ...panel, text, lastPosted };
}

async function shell() {
  const client = await DapClient.launch();
  await client.runToPrompt();
  return client;
}

it('offers the demo while nothing runs', async () => {
  const { page, lastPosted } = await open();
  await page.getByRole('button', { name: 'Run Demo' }).click();
  await lastPosted('runDemo').toBeDefined();
});

it('says that the kernel has not started while the core is at its reset', async () => {
  const { text } = await open(await DapClient.launch());
  await text().toContain('The kernel has not started yet');
});

it('says why a stripped image has no devices, and still shows its registers', async () => {
  const client = await DapClient.launch({ program: strippedDemo(), stopOnEntry: false });
  await client.printed('msh');
  await client.go('pause');
  const { page, text } = await open(client);

  await text().toContain('This image has no debug information');
  await page.getByRole('tab', { name: 'Registers' }).click();
  // 72 MHz over 115200 baud.
  await text().toMatch(/BRR\s+0x00000271/);
});

it('shows the firmware’s names as text, and a finding with its line and its rewind', async () => {
  const cwd = scratchFolder({ 'app.c': MARKUP_AND_A_BUG });
  const client = await DapClient.launch({ cwd, sources: ['app.c'], stopOnEntry: false });
  await client.printed('done');
  await client.go('pause');
  const { page, text, lastPosted } = await open(client);

  await text().toContain('<img>');
  expect(await page.locator('img').count()).toBe(0);
  await page.getByRole('tab', { name: 'Threads' }).click();
  await text().toContain('<b>x');
  await page.getByRole('tab', { name: 'Findings, 1' }).click();
  await text('.finding').toMatch(/Close without an open\s+app\.c:9[^]*<img>/);
  expect(await page.locator('img').count()).toBe(0);

  await page.getByRole('button', { name: 'Rewind to' }).click();
  const [{ cycle }] = (await client.request('rtlab/inspect', {})).findings;
  await lastPosted('rewind').toMatchObject({ target: { cycle } });
});

it('runs no script but its own', async () => {
  const { page, errors } = await open();
  await page.evaluate(
    `document.body.insertAdjacentHTML('beforeend', '<img src="x" onerror="document.title = 1">')`,
  );

  await expect.poll(() => errors.join(), POLL).toMatch(/inline event handler/);
  expect(await page.title()).toBe('RT-Thread Lab');
  errors.length = 0;
});

it('marks what a step changed, and only until the next', async () => {
  const client = await shell();
  const { refresh, text, page } = await open(client);
  await text('.ring').toMatch(/put\s+0\s*get\s+0/);
  await client.request('rtlab/send', { text: 'k' });
  await client.runTo('finsh_rx_ind');
  await refresh();

  await text('.ring').toMatch(/put\s+1\s*get\s+0\s+Waiting\s+"k"/);
  expect(await page.locator('.changed').allInnerTexts()).toEqual(['1', '1 received']);
  await client.go('next');
  await refresh();
  await expect.poll(() => page.locator('.changed').count(), POLL).toBe(0);
});

it('can be worked with the keyboard alone', async () => {
  const { page, text } = await open(await shell());
  await text().toContain('uart1');
  const press = async (...keys: string[]) => {
    for (const key of keys) {
      await page.keyboard.press(key);
    }
  };

  await press('Tab', 'Tab', ...'uart1');
  await text('.outline').not.toContain('uart2');
  await press('Tab');
  await text(':focus').toMatch(/^CHAR/);
  await press('ArrowLeft');
  await text('.outline').not.toContain('uart1');
  await press('ArrowRight');
  await text('.outline').toContain('uart1');
  await press('ArrowDown', 'ArrowLeft');
  await text('.outline').not.toContain('open_flag');
  await press('ArrowLeft');
  await text(':focus').toMatch(/^CHAR/);
  await press('Shift+Tab', 'Shift+Tab', 'ArrowRight');
  await text('[role=tabpanel]').toContain('Stack peak');
});

it('has a name for every control on every tab', async () => {
  const { page } = await open(await shell());
  await page.getByRole('tab').first().waitFor();
  for (const tab of await page.getByRole('tab').all()) {
    await tab.click();
    await page.locator('.outline, .graph, .empty').first().waitFor();
    const unnamed = /- (button|textbox|searchbox|combobox|meter|img|application)\b(?! ")/;
    expect(await page.locator('body').ariaSnapshot()).not.toMatch(unnamed);
  }
});

it('traces a byte that is clicked on the timeline, and rewinds to a click elsewhere', async () => {
  const client = await shell();
  await client.request('rtlab/send', { text: 'k' });
  await client.runTo('finsh_rx_ind');
  await client.runTo('SysTick_Handler');
  const { page, text, lastPosted } = await open(client);
  await page.getByRole('tab', { name: 'Timeline' }).click();
  await page.getByRole('button', { name: 'Show the whole run' }).click();
  const clickOn = async (selector: string) => {
    await page.locator(selector).first().waitFor();
    const { x, y, width, height } = (await page.locator(selector).first().boundingBox())!;
    await page.mouse.click(x + width / 2, y + height / 2);
  };

  await clickOn('.lane.rx path');
  await text('.journey').toMatch(/'k' 0x6b[^]*ISR[^]*FIFO[^]*finsh_rx_ind[^]*tshell/);
  await expect.poll(() => page.locator('.lane.rx').textContent(), POLL).toBe("'k' 0x6b");

  await clickOn('.way circle:last-of-type');
  const query = { timeline: { spanMs: 1, columns: 1, byte: 0 } };
  const { stages } = (await client.request('rtlab/inspect', query)).timeline.journey;
  await lastPosted('rewind').toMatchObject({
    target: { timeMs: expect.closeTo(stages[3].timeMs, 2) },
  });
});

it('zooms the timeline about the pointer, and pans it by a drag that is no click', async () => {
  const { page, posted, lastPosted } = await open(await shell());
  await page.getByRole('tab', { name: 'Timeline' }).click();
  await page.locator('.lane').first().waitFor();
  const { x, y, width } = (await page.locator('.graph').boundingBox())!;
  const shows = (endMs: number, spanMs: number) =>
    lastPosted('watch').toMatchObject({
      query: { timeline: { endMs: expect.closeTo(endMs, 0), spanMs: expect.closeTo(spanMs, 3) } },
    });

  await page.mouse.move(x + 1, y + 5);
  await page.keyboard.down('Control');
  // Eight doublings, from the first 5 s.
  await page.mouse.wheel(0, -1600);
  await page.keyboard.up('Control');
  const spanMs = 5000 / 2 ** 8;
  const startMs = (5000 - spanMs) / width;
  await shows(startMs + spanMs, spanMs);

  await page.mouse.move(x + width * 0.75, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.25, y + 5, { steps: 3 });
  await page.mouse.up();
  await shows(startMs + 1.5 * spanMs, spanMs);
  expect(posted.map(({ type }) => type)).not.toContain('rewind');
});

it('keeps the last view of a run that has ended, and none of it for the next run', async () => {
  const { page, send, text } = await open(await shell());
  await text().toContain('uart1');

  await send({ type: 'ended' });
  await text('footer').toContain('Ended');
  expect(await page.getByRole('button', { name: 'Break on read of uart1' }).isDisabled()).toBe(
    true,
  );
  await send({ type: 'session', session: { id: 'second', name: 'Second run' } });
  await text().not.toContain('uart1');
});

it('speaks Chinese where the editor does', async () => {
  const { text } = await open(await shell(), 'zh-cn');
  await text().toMatch(/设备[^]*控制台[^]*已暂停/);
});
