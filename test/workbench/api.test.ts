/**
 * Runs the suite in api/ inside an extension host: that of a desktop VS Code where there is one,
 * and otherwise the workbench's. RTLAB_VSCODE names an executable, or is `download` or `none`.
 */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { expect, inject, test } from 'vitest';
import { packagePath } from '../../runtime/support/files';
import { findOnPath } from '../../scripts/processes';
import { scratchFolder } from '../support/tools';
import { Workbench } from './workbench';

const FOLDER_NAME = '我的 驱动';
const SUITE_TIMEOUT_MS = 900_000;
/** From the folder of the `code` launcher to the application, on Linux, Windows and macOS. */
const APPLICATIONS = ['../code', '../Code.exe', '../../../MacOS/Electron', '../../../MacOS/Code'];

function installedVsCode() {
  const launcher = findOnPath('code');
  const hasScreen =
    process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (!launcher || !hasScreen) {
    return undefined;
  }
  const folder = path.dirname(realpathSync(launcher));
  return APPLICATIONS.map((application) => path.join(folder, application)).find(existsSync);
}

async function runOnDesktop(vsCode: string, suite: string, env: Record<string, string>) {
  const home = scratchFolder({ [`${FOLDER_NAME}/.keep`]: '' });
  await runTests({
    vscodeExecutablePath: vsCode === 'download' ? undefined : vsCode,
    extensionDevelopmentPath: inject('installation').extensionFolder,
    extensionTestsPath: suite,
    extensionTestsEnv: env,
    launchArgs: [
      path.join(home, FOLDER_NAME),
      `--user-data-dir=${path.join(home, 'data')}`,
      '--disable-extensions',
    ],
  });
}

async function runInWorkbench(suite: string, env: Record<string, string>) {
  let finish = () => {};
  const finished = new Promise<void>((resolve) => (finish = resolve));
  const workbench = await Workbench.open({
    folderName: FOLDER_NAME,
    apiSuite: suite,
    env,
    preparePage: async (page) => {
      await page.exposeFunction('codeAutomationExit', () => finish());
      await page.exposeFunction('codeAutomationLog', () => {});
    },
  });
  await finished;
  await workbench.close();
}

test('the API suite passes', { timeout: SUITE_TIMEOUT_MS }, async () => {
  const folder = scratchFolder();
  const suite = path.join(folder, 'suite.js');
  const entryPoints = [packagePath('test/workbench/api/suite.ts')];
  buildSync({ entryPoints, outfile: suite, bundle: true, platform: 'node', external: ['vscode'] });
  const env = {
    RTLAB_RESULTS: path.join(folder, 'results.json'),
    RTLAB_ONLY: process.env.RTLAB_ONLY ?? '',
    RTLAB_PATIENCE_MS: process.env.RTLAB_PATIENCE_MS ?? '',
  };
  const vsCode = process.env.RTLAB_VSCODE ?? installedVsCode() ?? 'none';
  await (vsCode === 'none' ? runInWorkbench(suite, env) : runOnDesktop(vsCode, suite, env));

  const results = JSON.parse(readFileSync(env.RTLAB_RESULTS, 'utf8'));
  expect(results.length).toBeGreaterThan(0);
  const lines = results.map(({ title, failure, seconds }) =>
    [failure ? '×' : '✓', title, `(${seconds} s)`, failure ? `\n${failure}` : ''].join(' '),
  );
  console.log(lines.join('\n'));
  expect(results.filter(({ failure }) => failure).map(({ title }) => title)).toEqual([]);
});
