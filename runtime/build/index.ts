import type { BuildOptions, BuildResult, Project, Template } from './types';

export * from './types';

/** Compile errors are in the result. Bad options or a missing compiler throw a `UserError`. */
export declare function buildFirmware(options: BuildOptions): Promise<BuildResult>;

/** Writes a new driver project. Throws a `UserError`, and writes nothing, if a file is in the way. */
export declare function createProject(
  template: Template,
  folder: string,
  toolchainPath?: string,
): Promise<Project>;
