import { type Document, isScalar, isSeq, type Scalar, visit } from 'yaml';

/** Keys whose values YAML's own rules would silently change. */
export interface LiteralKeys {
  /** Text that may look like a number: `0103` and `1.10` stay as they were written. */
  text?: readonly string[];
  /** Paths: a backslash in double quotes is a separator, so `"build\rtthread.elf"` has no CR. */
  paths?: readonly string[];
}

const UNICODE_ESCAPE = /\\u[0-9a-f]{4}/i;

/** Gives those values back as written, and drops the errors that this makes moot. */
export function keepAsWritten(document: Document, source: string, keys: LiteralKeys): void {
  const restore = (scalar: Scalar, isPath: boolean): void => {
    const [start, end] = scalar.range ?? [0, 0];
    const written = source.slice(start, end);
    if (scalar.type === 'PLAIN' && scalar.value !== null && typeof scalar.value !== 'string') {
      scalar.value = written;
    } else if (isPath && scalar.type === 'QUOTE_DOUBLE' && !UNICODE_ESCAPE.test(written)) {
      scalar.value = written.slice(1, -1).replaceAll('\\\\', '\\');
      document.errors = document.errors.filter(
        ({ code, pos }) => code !== 'BAD_DQ_ESCAPE' || pos[0] < start || pos[0] >= end,
      );
    }
  };
  visit(document, {
    Pair: (_, { key, value }) => {
      const name = isScalar(key) ? String(key.value) : '';
      const isPath = keys.paths?.includes(name) ?? false;
      if (isPath || keys.text?.includes(name)) {
        const values = isSeq(value) ? value.items : [value];
        values.filter(isScalar).forEach((scalar) => restore(scalar, isPath));
      }
    },
  });
}
