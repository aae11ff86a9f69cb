import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../support/errors';
import { fileErrorCause } from '../support/files';
import { runBuild } from './builder';
import { compileCommands, planBuild, planDemo } from './plan';
import { replaceFile } from './replace-file';
import { findCompiler } from './toolchain';
import type { BuildOptions, BuildResult } from './types';

function writeOutput(file: string, content: string | Uint8Array): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    replaceFile(file, content);
  } catch (error) {
    throw new UserError(`Cannot write ${file}: ${fileErrorCause(error)}.`);
  }
}

/** Compile errors are in the result. Bad options or a missing compiler throw a `UserError`. */
export async function buildFirmware(options: BuildOptions): Promise<BuildResult> {
  const output = path.resolve(options.output);
  if (/\.[chs]$/i.test(output)) {
    throw new UserError(`The output ${options.output} is named like a source file: use NAME.elf.`);
  }
  const units = planBuild(options);
  const compiler = findCompiler(options.toolchainPath);
  if (options.compileCommands) {
    writeOutput(path.resolve(options.compileCommands), compileCommands(compiler, units));
  }
  const { onProgress, signal } = options;
  const { image, diagnostics, log } = await runBuild({ compiler, units, onProgress, signal });
  if (image) {
    writeOutput(output, image);
  }
  return { ok: image !== undefined, output, diagnostics, log };
}

/** The bytes of demo.elf. It links no C library. */
export async function buildDemo(): Promise<Uint8Array> {
  const job = { compiler: findCompiler(), units: planDemo(), linkFlags: ['-nostdlib', '-lgcc'] };
  const { image, log } = await runBuild(job);
  if (!image) {
    throw new UserError(`The demo does not build:\n${log}`);
  }
  return image;
}
