import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { buildFirmware, createProject, TEMPLATES } from '../../runtime/build';
import { runScenario } from '../../runtime/scenario';
import { scratchFolder } from '../support/tools';

const readJson = (...parts: string[]) => JSON.parse(readFileSync(path.join(...parts), 'utf8'));

test.each(TEMPLATES)(
  'the %s project builds with no warning, and passes its scenario',
  async (template) => {
    const folder = path.join(scratchFolder(), '新 项目');
    const { mainFile, files } = await createProject(template, folder);

    const [launch] = readJson(folder, '.vscode', 'launch.json').configurations;
    const sources = launch.sources.map((source: string) =>
      path.normalize(source.replace('${workspaceFolder}', folder)),
    );
    expect(sources).toEqual([mainFile]);
    const output = path.join(folder, 'out.elf');
    expect(await buildFirmware({ sources, output })).toMatchObject({ ok: true, log: '' });

    const result = await runScenario({ file: files.find((file) => file.endsWith('.rtlab.yaml'))! });
    expect(result.outcome, JSON.stringify(result)).toBe('passed');
  },
);

test("compile_commands.json has a command that compiles the project's file", async () => {
  const folder = scratchFolder();
  const { mainFile } = await createProject('uart', folder);
  const commands: { file: string; directory: string; arguments: string[] }[] = readJson(
    folder,
    'compile_commands.json',
  );
  const entry = commands.find(({ file }) => file === mainFile)!;
  execFileSync(entry.arguments[0], entry.arguments.slice(1), { cwd: entry.directory });
  expect(readdirSync(folder)).toContain('uart_driver.o');
});

test("a project never overwrites a user's file", async () => {
  const folder = scratchFolder({ '.vscode/launch.json': 'mine' });
  await expect(createProject('char', folder)).rejects.toThrow('already has .vscode/launch.json');
  expect(readdirSync(folder)).toEqual(['.vscode']);
  expect(readFileSync(path.join(folder, '.vscode', 'launch.json'), 'utf8')).toBe('mine');
});
