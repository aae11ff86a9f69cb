import type { Assembler } from './assembler';
import { ByteWriter, Type } from './encoding';

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

enum Section {
  Type = 1,
  Import = 2,
  Function = 3,
  Export = 7,
  Code = 10,
}

enum Kind {
  Function = 0,
  Table = 1,
  Memory = 2,
}

const NO_LIMITS = [0, 0];

function nameOf(text: string): number[] {
  return [text.length, ...Buffer.from(text)];
}

const IMPORT_TYPES = {
  memory: [Kind.Memory, ...NO_LIMITS],
  table: [Kind.Table, Type.FunctionReference, ...NO_LIMITS],
  call: [Kind.Function, 0],
};

export type Compiled = (...parameters: number[]) => number;

interface Imports {
  readonly memory?: object;
  readonly table?: object;
  readonly call?: Compiled;
}

/** Makes a module of one function. */
export function instantiate(assembler: Assembler, core: Imports): Compiled {
  const imports = Object.entries(IMPORT_TYPES)
    .filter(([name]) => core[name as keyof Imports])
    .map(([name, type]) => [...nameOf('core'), ...nameOf(name), ...type]);
  const parameters = assembler.parameters.map(() => Type.I32);
  const body = new ByteWriter();
  body.vector(assembler.finish());
  const module = new ByteWriter();
  const addSection = (section: Section, ...entries: ArrayLike<number>[]): void => {
    module.byte(section);
    module.unsigned(entries.reduce((sum, { length }) => sum + length, 1));
    module.byte(entries.length);
    entries.forEach((entry) => module.all(entry));
  };
  module.all(MAGIC_AND_VERSION);
  addSection(Section.Type, [Type.Function, parameters.length, ...parameters, 1, Type.I32]);
  addSection(Section.Import, ...imports);
  addSection(Section.Function, [0]);
  addSection(Section.Export, [...nameOf('run'), Kind.Function, core.call ? 1 : 0]);
  addSection(Section.Code, body.written);
  const compiled = new WebAssembly.Module(module.written);
  return new WebAssembly.Instance(compiled, { core }).exports.run as Compiled;
}
