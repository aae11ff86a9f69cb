/** `npm start`: the demo in VS Code if there is one, and otherwise its finsh in this terminal. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { packagePath } from '../runtime/support/files';
import { findOnPath, run, runPackageBin, runScript } from './processes';

const NO_EDITOR = `VS Code's "code" command is not on PATH, so here is the demo's shell alone.
For the debugger and the device tree, install VS Code (https://code.visualstudio.com) and run
"npm start" again. Try "help" or "list_device"; Ctrl+C leaves.
`;

function openEditor(code: string): void {
  // The extension starts the demo when it finds this marker in the folder.
  const folder = packagePath('.cache', 'demo');
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, '.rtlab-demo'), '');
  const args = ['--new-window', `--extensionDevelopmentPath=${packagePath()}`, folder];
  if (code.endsWith('.cmd')) {
    // Only cmd.exe can run a batch file. Variables carry the paths past its quoting rules.
    const names = { RTLAB_CODE: code, RTLAB_EXTENSION: args[1], RTLAB_FOLDER: folder };
    spawnSync('"%RTLAB_CODE%" --new-window "%RTLAB_EXTENSION%" "%RTLAB_FOLDER%"', {
      shell: true,
      stdio: 'inherit',
      env: { ...process.env, ...names },
    });
  } else {
    run(code, args);
  }
}

runScript(() => {
  const code = findOnPath('code');
  const parts = code ? ['extension', 'worker', 'test-worker', 'webview', 'schemas'] : ['rtlab'];
  runPackageBin('tsx', 'tsx', ['scripts/build.ts', ...parts]);
  if (code) {
    openEditor(code);
  } else {
    console.error(NO_EDITOR);
    run(process.execPath, [packagePath('dist', 'rtlab.js'), 'run']);
  }
});
