import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../runtime/support/files';
import { scratchFolder } from '../support/tools';

const USER_CODE = `
import { boot } from 'rt-driver-lab';
import { Lm75 } from './lm75';

export async function use(): Promise<number> {
  const target = await boot({ parts: [{ i2c: 'i2c1', part: new Lm75() }] });
  target.inject({ kind: 'brust' });
  return target.device('uart1').read(1)[0];
}
`;

it("has types that stand without the project's own dependencies, and that catch a mistake", () => {
  const cwd = scratchFolder({ 'use.ts': USER_CODE });
  const installed = path.join(cwd, 'node_modules', 'rt-driver-lab');
  for (const part of ['package.json', 'dist/types']) {
    cpSync(packagePath(part), path.join(installed, part), { recursive: true });
  }
  cpSync(packagePath('docs', 'examples', 'sensor', 'lm75.ts'), path.join(cwd, 'lm75.ts'));
  const tsc = packagePath('node_modules', 'typescript', 'bin', 'tsc');
  const args = [
    tsc,
    '--strict',
    '--noEmit',
    '--module',
    'nodenext',
    '--lib',
    'es2022,dom',
    'use.ts',
  ];
  const { stdout } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^use\.ts\(7,.*"brust"/)]);
});
