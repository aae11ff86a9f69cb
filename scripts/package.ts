/** `npm run package`: builds the extension and packs it. An argument names the .vsix. */
import { statSync } from 'node:fs';
import path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { name, version } from '../package.json';
import { MEGABYTE, packagePath } from '../runtime/support/files';
import { runPackageBin, runScript } from './processes';

const PARTS = ['extension', 'worker', 'test-worker', 'webview', 'schemas'];
const LARGEST_PACKAGE = 5 * MEGABYTE;

runScript(async () => {
  const vsix = path.resolve(process.argv[2] ?? packagePath(`${name}-${version}.vsix`));
  runPackageBin('tsx', 'tsx', ['scripts/build.ts', ...PARTS]);
  await createVSIX({
    cwd: packagePath(),
    packagePath: vsix,
    // Everything is bundled, and the README's links stay relative as there is no hosted copy.
    dependencies: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
  const { size } = statSync(vsix);
  if (size > LARGEST_PACKAGE) {
    throw new Error(`${vsix} has ${size} bytes, over the limit of ${LARGEST_PACKAGE}.`);
  }
});
