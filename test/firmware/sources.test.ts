import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { buildFirmware } from '../../runtime/build';
import { firmwarePath } from '../../runtime/build/plan';
import { scratchFolder } from '../support/tools';

test.each(['O0', 'O2', 'Os'] as const)(
  'the firmware builds with no warning at -%s',
  async (optimisation) => {
    const result = await buildFirmware({
      sources: [firmwarePath('examples', 'demo', 'application.c')],
      output: path.join(scratchFolder(), 'demo.elf'),
      optimisation,
    });
    expect(result).toMatchObject({ ok: true, log: '' });
  },
);

test('the C is formatted with clang-format', () => {
  const files = [firmwarePath(), __dirname].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.[ch]$/.test(name))
      .map((name) => path.join(folder, name)),
  );
  const result = spawnSync('clang-format', ['--dry-run', '--Werror', ...files], {
    encoding: 'utf8',
  });
  expect(result).toMatchObject({ status: 0, stderr: '' });
});
