export { buildDemo, buildFirmware } from './build';
export { createProject } from './project';
export { findCompiler } from './toolchain';
export * from './types';
