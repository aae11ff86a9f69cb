import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../runtime/support/files';

const RUNNER = packagePath('node_modules', 'vscode-tmgrammar-test', 'dist', 'unit.js');
const CASES = path.join(__dirname, 'cases');

// The runner takes the grammars, and what they are injected into, from package.json.
test.each(['script.msh', 'transcript.msh', 'driver.c'])(
  '%s has the scopes that it states',
  (name) => {
    const args = [
      RUNNER,
      '--grammar',
      path.join(CASES, 'c.tmLanguage.json'),
      `test/syntaxes/cases/${name}`,
    ];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: packagePath(),
      encoding: 'utf8',
    });
    expect(stdout + stderr).toContain('run successfuly');
    expect(status).toBe(0);
  },
);
