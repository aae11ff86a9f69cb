export const OPTIMISATIONS = ['O0', 'O1', 'O2', 'O3', 'Os', 'Og'] as const;
export type Optimisation = (typeof OPTIMISATIONS)[number];

/** Relative paths are taken from the current folder. */
export interface BuildOptions {
  /** C or assembly files. One named like a bundled file replaces it. */
  sources: readonly string[];
  /** The ELF to write. It is replaced only by a build that succeeds. */
  output: string;
  /** `O0` unless given. */
  optimisation?: Optimisation;
  /** `NAME` or `NAME=VALUE`. They reach the bundled sources too. */
  defines?: readonly string[];
  includes?: readonly string[];
  /** The compiler, its folder, or the folder above that. Unless given, it is searched for. */
  toolchainPath?: string;
  /** Where to write a compile_commands.json for this build. */
  compileCommands?: string;
  onProgress?: (progress: BuildProgress) => void;
  signal?: AbortSignal;
}

export interface BuildProgress {
  /** Such as "Compiling app.c" or "Linking". */
  message: string;
  done: number;
  total: number;
}

export interface Diagnostic {
  /** Absolute. Some linker errors have no place. */
  file?: string;
  /** From 1. */
  line?: number;
  column?: number;
  severity: 'error' | 'warning' | 'note';
  message: string;
}

export interface BuildResult {
  /** When false, `diagnostics` holds at least one error. */
  ok: boolean;
  /** The absolute path of the ELF. */
  output: string;
  diagnostics: Diagnostic[];
  /** What the compiler and linker printed, for a terminal. */
  log: string;
}

export const TEMPLATES = ['char', 'uart', 'block', 'devt'] as const;
export type Template = (typeof TEMPLATES)[number];

export interface Project {
  /** The C file to show first. */
  mainFile: string;
  /** Every file written. */
  files: string[];
}

/** What compiling or linking gave. */
export interface Outcome {
  /** Absent if the build failed. */
  image?: Uint8Array;
  diagnostics: Diagnostic[];
  log: string;
}
