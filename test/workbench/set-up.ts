/**
 * Installs the workbench, packages the extension and installs that package for all the tests.
 * RTLAB_UNPACKAGED=1 loads the checkout with whatever is in dist/, which is quicker to iterate on.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { TestProject } from 'vitest/node';
import { packagePath } from '../../runtime/support/files';
import { installExtension, type Installation } from './server';

declare module 'vitest' {
  interface ProvidedContext {
    installation: Installation;
  }
}

/** Runs one of the project's scripts and returns the last line that it prints. */
function script(name: string, ...args: string[]) {
  const output = execFileSync(process.execPath, ['--import', 'tsx', `scripts/${name}`, ...args], {
    cwd: packagePath(),
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return output.trim().split('\n').at(-1)!;
}

export default function setUp(project: TestProject) {
  const folder = mkdtempSync(path.join(tmpdir(), 'rtlab-extension-'));
  const installation: Installation = {
    entry: script('workbench.ts'),
    extensionsFolder: path.join(folder, 'extensions'),
    extensionFolder: packagePath(),
  };
  if (!process.env.RTLAB_UNPACKAGED) {
    const vsix = path.join(folder, 'rt-driver-lab.vsix');
    script('package.ts', vsix);
    installation.extensionFolder = installExtension(installation, vsix);
  }
  project.provide('installation', installation);
  return () => rmSync(folder, { recursive: true, force: true });
}
