import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { ScenarioResult } from '../protocol/scenario';
import { formatLcov, mergeCoverage } from '../scenario/coverage';
import { describeFailure } from '../scenario/describe';
import { formatJUnit } from '../scenario/junit';
import { runScenario } from '../scenario/run-scenario';
import { SCENARIO_ENDING } from '../scenario/scenario';
import { UserError } from '../support/errors';
import { checkWritable, fileErrorCause, writeUserFile } from '../support/files';
import { formatSeconds } from '../support/format';
import { ExitStatus, printMessage } from './terminal';

export interface TestFlags {
  junit?: string;
  lcov?: string;
  toolchain?: string;
}

const LABELS = { passed: 'PASS', failed: 'FAIL', error: 'ERROR' };

function scenariosIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((left, right) => (left.name < right.name ? -1 : 1))
    .flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory()) {
        return scenariosIn(file);
      }
      return SCENARIO_ENDING.test(entry.name) ? [file] : [];
    });
}

function findScenarios(given: string): string[] {
  let files: string[];
  try {
    files = statSync(given).isDirectory() ? scenariosIn(given) : [given];
  } catch (error) {
    throw new UserError(`Cannot read ${given}: ${fileErrorCause(error)}.`);
  }
  if (files.length === 0) {
    throw new UserError(`There is no scenario (*.rtlab.yaml) in ${path.resolve(given)}.`);
  }
  return files;
}

function printResult(result: ScenarioResult): void {
  const time =
    result.outcome === 'error' ? '' : ` (${formatSeconds(result.timeMs / 1000)} virtual)`;
  console.log(`${LABELS[result.outcome]} ${result.file}${time}`);
  if (result.outcome === 'error') {
    printMessage(describeFailure(result));
  } else if (result.failure) {
    console.log(describeFailure(result));
  }
}

export async function testCommand(paths: string[], flags: TestFlags): Promise<number> {
  const files = [...new Set((paths.length > 0 ? paths : ['.']).flatMap(findScenarios))];
  checkWritable(flags.junit, 'JUnit file', files);
  checkWritable(flags.lcov, 'lcov file', files);

  const results: ScenarioResult[] = [];
  const coverage = flags.lcov !== undefined;
  for (const file of files) {
    const result = await runScenario({
      file,
      coverage,
      toolchainPath: flags.toolchain,
      sourceRoots: [process.cwd()],
    });
    printResult(result);
    results.push(result);
  }
  if (flags.junit !== undefined) {
    writeUserFile(flags.junit, 'JUnit file', formatJUnit(results));
  }
  if (flags.lcov !== undefined) {
    const merged = mergeCoverage(results.flatMap((result) => result.coverage));
    writeUserFile(flags.lcov, 'lcov file', formatLcov(merged));
  }

  const passed = results.filter(({ outcome }) => outcome === 'passed').length;
  console.log(`${passed} passed, ${results.length - passed} failed`);
  if (results.some(({ outcome }) => outcome === 'error')) {
    return ExitStatus.BadInput;
  }
  return passed === results.length ? ExitStatus.Normal : ExitStatus.Failed;
}
