import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { buildDemo, findCompiler } from '../../runtime/build';
import { firmwarePath } from '../../runtime/build/plan';
import { packagePath } from '../../runtime/support/files';
import { TestLab } from '../support/lab';
import { scratchFolder } from '../support/tools';

const committed = readFileSync(firmwarePath('demo.elf'));

function compilerOf(image: Buffer) {
  return /GCC: [^\0]*/.exec(image.toString('latin1'))?.[0];
}

/** Records the calls of some functions, each as `outermost > ... > function`. */
function watch(lab: TestLab, names: string[]) {
  const chains: string[] = [];
  for (const name of names) {
    lab.machine.hooks.onAddress(lab.debugInfo.symbols.find(name)!.address & ~1, () => {
      const { own } = lab.kernel.sites.trail();
      chains.push(
        own
          .map((frame) => frame.name)
          .reverse()
          .join(' > '),
      );
    });
  }
  return chains;
}

test('demo.elf is what the sources build to', async () => {
  const rebuilt = await buildDemo();
  const advice =
    compilerOf(rebuilt) === compilerOf(committed)
      ? 'demo.elf is stale: run "npm run firmware".'
      : `demo.elf was built by "${compilerOf(committed)}", and this is "${compilerOf(rebuilt)}". ` +
        'Use that compiler, or run "npm run firmware" to move to this one.';
  expect(rebuilt.equals(committed), advice).toBe(true);
});

test('demo.elf names its sources relative to the firmware, and has no C library', () => {
  const readelf = findCompiler().replace(/gcc(\.exe)?$/, 'readelf$1');
  const options = { encoding: 'utf8', maxBuffer: 1 << 26 } as const;
  const units = execFileSync(
    readelf,
    ['-wi', '--dwarf-depth=1', firmwarePath('demo.elf')],
    options,
  );
  expect(units).toContain(' drivers/usart.c');
  expect(units).not.toMatch(/DW_AT_name.*newlib/);
  expect(committed.includes(packagePath())).toBe(false);
});

test('boot, the start of the shell and the first open make their documented calls, in order', async () => {
  const lab = await TestLab.boot();
  const chains = watch(lab, [
    'rt_hw_serial_register',
    'rt_console_set_device',
    'stm32_configure',
    'rt_application_init',
    'rt_system_scheduler_start',
    'finsh_system_init',
    'stm32_control',
  ]);
  const registrations = watch(lab, ['rt_device_register']);
  lab.waitFor('msh >');

  const boot = 'Reset_Handler > rtthread_startup';
  const register = `${boot} > rt_hw_board_init > rt_hw_usart_init > rt_hw_serial_register`;
  const console = `${boot} > rt_hw_board_init > rt_console_set_device`;
  expect(registrations[0]).toBe(`${register} > rt_device_register`);
  expect(chains).toEqual([
    ...[register, register, register],
    console,
    `${console} > rt_device_open > rt_serial_init > stm32_configure`,
    `${boot} > rt_application_init`,
    `${boot} > rt_system_scheduler_start`,
    expect.stringMatching(/rt_init_thread_entry > rt_components_init > finsh_system_init$/),
    expect.stringMatching(
      /finsh_thread_entry > .*rt_device_open > rt_serial_open > stm32_control$/,
    ),
  ]);
  expect(lab.state().devices.find(({ name }) => name === 'uart1')).toMatchObject({
    openFlagNames: ['RDWR', 'OPEN', 'STREAM', 'INT_RX'],
    refCount: 2,
    rxIndicate: { name: 'finsh_rx_ind' },
  });
});

test('a key goes from the handler to the shell, and its echo out, by the documented calls', async () => {
  const lab = await TestLab.boot();
  lab.waitFor('msh >');
  const chains = watch(lab, ['stm32_getc', 'rt_sem_release', '_serial_int_rx', 'stm32_putc']);
  lab.send('usart1', Buffer.from('k'));
  lab.waitFor('k');
  expect([...new Set(chains)]).toEqual([
    'USART1_IRQHandler > rt_hw_serial_isr > stm32_getc',
    'USART1_IRQHandler > rt_hw_serial_isr > finsh_rx_ind > rt_sem_release',
    expect.stringMatching(/finsh_thread_entry > rt_device_read > rt_serial_read > _serial_int_rx$/),
    expect.stringMatching(
      /rt_kprintf > rt_device_write > rt_serial_write > _serial_poll_tx > stm32_putc$/,
    ),
  ]);
});

test.each([
  { board: 'stm32f103c8', ram: 20 },
  { board: 'stm32f103rc', ram: 48 },
  { board: 'stm32f103ve', ram: 64 },
  { board: 'stm32f103zg', ram: 96 },
])('the demo runs on the $board, with a heap up to the end of its RAM', async ({ board, ram }) => {
  const lab = await TestLab.boot(undefined, { board });
  const total = Number(/total memory: (\d+)/.exec(lab.command('free'))?.[1]);
  const start = lab.debugInfo.symbols.find('_heap_start')!.address;
  expect(Math.round((start + total - 0x20000000) / 1024)).toBe(ram);
  expect(lab.state().findings).toEqual([]);
});

test('a removed card fails its reads, and works again after it is put back and reopened', async () => {
  const lab = await TestLab.boot();
  lab.command('device open sd0');
  lab.command('device write sd0 kept');
  lab.inject({ kind: 'card-removed' });
  expect(lab.command('device read sd0 4')).toContain('-RT_EIO');
  lab.inject({ kind: 'card-inserted' });
  lab.command('device close sd0');
  lab.command('device open sd0');
  expect(lab.command('device read sd0 4')).toContain('kept');
});

test("the demo reaches the parts of another board, and an SD card's image", async () => {
  const card = Buffer.alloc(64 * 1024, '-');
  const folder = scratchFolder({
    'card.img': card,
    'board.yaml': `
      chip: stm32f103c8
      parts:
        - { type: sd-card, bus: spi1, cs: PA4, image: card.img, writable: true }
        - { type: w25q64, bus: spi2, cs: PB12 }
        - { type: 24c02, bus: i2c1 }`,
  });
  const lab = await TestLab.boot(undefined, { board: path.join(folder, 'board.yaml') });
  lab.command('attach_sd card spi1 PA4');
  lab.command('attach_flash flash spi2 PB12');
  lab.command('attach_eeprom eeprom i2c1 0x50 256');
  for (const name of ['card', 'flash', 'eeprom']) {
    expect(lab.command(`device open ${name}`)).toContain('(RT_EOK)');
  }
  expect(lab.command('attach_sd other spi1 PZ9')).toContain('usage:');
  expect(lab.state().devices).toContainEqual(
    expect.objectContaining({ name: 'spi1PA4', bus: 'spi1' }),
  );

  lab.command('device write card abcd 1022');
  lab.close();
  card.write('abcd', 1022);
  expect(readFileSync(path.join(folder, 'card.img')).equals(card)).toBe(true);
});
