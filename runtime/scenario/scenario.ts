import { statSync } from 'node:fs';
import path from 'node:path';
import type { FirmwareSource, LabOptions } from '../lab';
import { findChip } from '../stm32';
import { resolveUserPath } from '../support/files';
import { type KeyPath, readYamlFile } from '../support/yaml-file';
import { scenarioSchema, type Step } from './schema';

export const SCENARIO_ENDING = /\.rtlab\.ya?ml$/i;

const LITERAL_KEYS = {
  text: ['name', 'type', 'send', 'expect', 'text', 'hex', 'pattern'],
  paths: ['program', 'sources', 'includes', 'board', 'file', 'script'],
};

/** A scenario file, checked, with its paths made absolute. */
export interface Scenario {
  file: string;
  name: string;
  firmware: FirmwareSource;
  labOptions: Pick<LabOptions, 'board' | 'console' | 'checks'>;
  timeout?: string;
  steps: { step: Step; line: number }[];
}

export function defaultScenarioName(file: string): string {
  return path.basename(file).replace(SCENARIO_ENDING, '');
}

/** Throws a UserError that names the file, the line and the cause. */
export function loadScenario(file: string): Scenario {
  const { data, lineOf, errorAt } = readYamlFile(file, 'scenario', scenarioSchema, LITERAL_KEYS);
  const { program, sources, includes, board, optimisation, defines, console, checks } = data;
  const locate = (written: string, key: KeyPath): string => {
    const located = resolveUserPath(path.dirname(file), written);
    if (!statSync(located, { throwIfNoEntry: false })) {
      throw errorAt(key, `${written} does not exist. Paths start from the scenario's folder.`);
    }
    return located;
  };
  const locateFiles = (step: Step, index: number): Step => {
    for (const kind of ['type', 'send'] as const) {
      const input = step[kind];
      if (input && 'file' in input && input.file !== undefined) {
        return { [kind]: { ...input, file: locate(input.file, ['steps', index, kind, 'file']) } };
      }
    }
    return step.script === undefined ? step : { script: locate(step.script, ['steps', index]) };
  };
  // Anything that could be a chip's name is left to the board, whose message lists the chips.
  const isBoardFile = board !== undefined && !findChip(board) && /[./\\]/.test(board);

  if (program !== undefined && sources !== undefined) {
    throw errorAt(['sources'], 'Give "program" or "sources", not both.');
  }
  return {
    file,
    name: data.name ?? defaultScenarioName(file),
    firmware: {
      program: program === undefined ? undefined : locate(program, ['program']),
      sources: sources?.map((source, index) => locate(source, ['sources', index])),
      includes: includes?.map((folder, index) => locate(folder, ['includes', index])),
      optimisation,
      defines,
    },
    labOptions: { board: isBoardFile ? locate(board, ['board']) : board, console, checks },
    timeout: data.timeout,
    steps: data.steps.map((step, index) => ({
      step: locateFiles(step, index),
      line: lineOf(['steps', index]),
    })),
  };
}
