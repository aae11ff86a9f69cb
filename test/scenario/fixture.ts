import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { buildFirmware } from '../../runtime/build';
import { runScenario } from '../../runtime/scenario';
import { scratchFolder } from '../support/tools';

const SOURCE = path.join(__dirname, 'fixture.c');

/** Builds fixture.c once for a test file. */
export function useFixture() {
  const folder = mkdtempSync(path.join(tmpdir(), 'rtlab-test-'));
  const program = path.join(folder, 'fixture.elf');
  beforeAll(async () => {
    const { ok, log } = await buildFirmware({ sources: [SOURCE], output: program });
    expect(ok, log).toBe(true);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  /** Plays steps, which begin on line 3 of their file. */
  const play = (steps: string[], files = {}, header = '') => {
    const file = path.join(scratchFolder(files), 'test.rtlab.yaml');
    writeFileSync(
      file,
      `program: ${program}\nsteps:\n${steps.map((step) => `  - ${step}\n`).join('')}${header}`,
    );
    return runScenario({ file });
  };
  return { program, play, source: readFileSync(SOURCE, 'utf8') };
}
