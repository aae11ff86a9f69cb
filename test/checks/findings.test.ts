import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { type Image, loadImage } from '../../runtime/debuginfo';
import { loadFirmware } from '../../runtime/lab';
import { History } from '../../runtime/machine/history';
import { packagePath } from '../../runtime/support/files';
import { TestLab } from '../support/lab';
import { scratchFolder } from '../support/tools';
import { build, burst, start } from './twins';

// One bug after another, each 50 ms from the last, of the kinds that need watches or stack limits.
const MANY_BUGS = `
    static rt_uint8_t stacks[2][256];
    static struct rt_thread thread;
    static void deep(void *parameter) { volatile char line[300]; line[299] = 0; for (;;) {} }
    int main(void) {
      static char line[800];
      rt_thread_mdelay(50);
      volatile char *block = rt_malloc(8);
      rt_free((void *)block);
      rt_thread_mdelay(50);
      block[0] = 1;
      rt_device_open(UART2, RDWR | DMA_TX);
      rt_device_write(UART2, 0, line, sizeof(line));
      rt_thread_mdelay(50);
      line[799] = 1;
      rt_thread_init(&thread, "deep", deep, RT_NULL, stacks[1], 256, 25, 5);
      rt_thread_startup(&thread);
      rt_thread_mdelay(50);
      SLOW_DOWN();
      while (!(SPI2->SR & SPI_SR_RXNE)) {}
    }`;
const RULES = [
  'heap-misuse',
  'dma-buffer-reused',
  'stack-overflow',
  'clock-disabled',
  'stuck-polling',
];

let image: Image;
beforeAll(async () => void (image = await build({ code: MANY_BUGS })));
const rulesOf = (lab: TestLab) => lab.checks.findings.map(({ rule }) => rule);

test('findings rewind, and come again the same from any checkpoint', async () => {
  const lab = await start(image);
  const history = new History(lab.machine);
  const cycles = Array.from({ length: 30 }, () => {
    history.checkpoint();
    return lab.runFor(20).machine.core.cycle;
  });
  const { findings } = lab.checks;
  expect(rulesOf(lab)).toEqual(RULES);
  for (const cycle of cycles.filter((_, index) => index % 2 === 0).reverse()) {
    history.seek(cycle);
    expect(lab.checks.findings).toHaveLength(
      findings.filter((finding) => finding.cycle < cycle).length,
    );
    lab.machine.run(cycles.at(-1)!);
    expect(lab.checks.findings).toEqual(findings);
  }
});

test('checks change nothing in the run, and find the same when no loop is skipped', async () => {
  const [checked, unchecked, unskipped] = await Promise.all(
    [{}, { checks: false }, { optimise: { skipWaiting: false } }].map(async (options) =>
      (await start(image, options)).runFor(500),
    ),
  );
  expect(unchecked.checks.findings).toEqual([]);
  expect(unchecked.machine.core.state).toEqual(checked.machine.core.state);
  expect(unskipped.checks.findings).toEqual(checked.checks.findings);
});

test('a rule can be turned off, and a finding can stop the run where it happens', async () => {
  const lab = await start(image, { checks: { 'heap-misuse': false } });
  lab.checks.found.on(() => lab.machine.requestStop());
  expect(lab.machine.run(Infinity, 1)).toBe('requested');
  expect(rulesOf(lab)).toEqual(['dma-buffer-reused']);
  expect(lab.machine.core.cycle - lab.checks.findings[0].cycle).toBeLessThan(4);
});

test('a failed assertion is fatal even with checks off, unless its hook returns', async () => {
  const program = await build({
    code: `
    static void carry_on(const char *condition, const char *function, rt_size_t line) {}
    int main(void) { if (FIXED) rt_assert_set_hook(carry_on); RT_ASSERT(0); return 0; }`,
  });
  const stuck = await start(program, { checks: false });
  const recovered = await start(program, { fixed: true });
  expect([stuck.checks.fatal?.rule, rulesOf(stuck)]).toEqual(['assertion', []]);
  expect([recovered.checks.fatal, rulesOf(recovered)]).toEqual([undefined, ['assertion']]);
});

test('a fault is not fatal once its handler has returned', async () => {
  const lab = await start(
    await build({
      code: `
    void BusFault_Handler(void) { ((uint32_t *)__get_PSP())[6] += 2; }
    int main(void) {
      SCB->SHCSR |= SCB_SHCSR_BUSFAULTENA_Msk;
      __asm volatile("ldr.n %0, [%0]" : : "l"(0x30000000));
      return 0;
    }`,
    }),
  );
  expect([lab.checks.fatal, rulesOf(lab)]).toEqual([undefined, ['hard-fault']]);
});

test('with symbols but no types, nothing is guessed', async () => {
  const stripped = path.join(scratchFolder(), 'demo.elf');
  const demo = packagePath('runtime', 'firmware', 'demo.elf');
  execFileSync('arm-none-eabi-strip', ['--strip-debug', '-o', stripped, demo]);
  const lab = await TestLab.boot(loadImage(stripped));
  expect(lab.command('help')).toContain('list_device');
  expect(lab.checks.findings).toEqual([]);
});

test('the demo is silent through its commands', async () => {
  const lab = await TestLab.boot();
  ['help', 'list_device', 'list_thread', 'free', 'version'].forEach((line) => lab.command(line));
  expect(lab.runFor(3000).checks.findings).toEqual([]);
});

test.each([
  ['templates/char_device.c', 'usart2'],
  ['templates/block_device.c', 'usart2'],
  ['templates/uart_driver.c', 'uart4'],
  ['examples/devt/devt.c', 'usart2'],
])('%s is silent', async (file, port) => {
  const sources = [packagePath('runtime', 'firmware', file)];
  const lab = (await TestLab.boot(await loadFirmware({ sources }))).runFor(200);
  burst(port, 20, 2000)(lab);
  expect(lab.checks.findings).toEqual([]);
});
