import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { buildFirmware, type Optimisation } from '../../runtime/build';
import { lineOf } from '../support/lab';
import { writeFiles } from '../support/tools';
import { DapClient } from './client';

/** A program for the bundled firmware that is built once for all the tests of a file. */
export function sharedProgram(code: string, optimisation: Optimisation = 'O0') {
  const folder = mkdtempSync(path.join(tmpdir(), 'rtlab-test-'));
  const file = path.join(folder, 'app.c');
  const program = path.join(folder, 'app.elf');
  beforeAll(async () => {
    writeFiles(folder, { 'app.c': code });
    const { ok, log } = await buildFirmware({ sources: [file], output: program, optimisation });
    if (!ok) {
      throw new Error(log);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const line = (marker: string) => lineOf(code, marker);
  const launch = (attributes: object = {}) => DapClient.launch({ program, ...attributes });
  return {
    file,
    program,
    line,
    launch,
    /** Launches, and runs to the line that holds a marker. */
    async stoppedAt(marker: string, attributes?: object) {
      const client = await launch(attributes);
      await client.runTo(file, line(marker));
      return client;
    },
  };
}

/** The first line that holds a marker, at or after the one that holds `after`. */
export function lineInFile(file: string, marker: string, after = '') {
  const text = readFileSync(file, 'utf8');
  const start = lineOf(text, after);
  return (
    start -
    1 +
    lineOf(
      text
        .split('\n')
        .slice(start - 1)
        .join('\n'),
      marker,
    )
  );
}
