import { isPair, isScalar, isSeq, parseDocument, visit } from 'yaml';

/** As much of JSON Schema as the build writes. */
export interface Schema {
  description?: string;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  enum?: unknown[];
  examples?: unknown[];
  const?: unknown;
  type?: string;
}

export interface Suggestion {
  kind: 'key' | 'value';
  text: string;
  description?: string;
}

/** Stands where the cursor is while the text is parsed. */
const CURSOR = 'rtlabCursor';
/** A step into a list, in a path of keys. */
const ITEM = Symbol('item');
type Step = string | typeof ITEM;

function alternatives(schema: Schema): Schema[] {
  const choices = schema.anyOf ?? schema.oneOf;
  return [schema, ...(choices ?? []).flatMap(alternatives)];
}

function child(schema: Schema, step: Step): Schema | undefined {
  if (step === ITEM) {
    return schema.items;
  }
  const others = schema.additionalProperties;
  return schema.properties?.[step] ?? (typeof others === 'object' ? others : undefined);
}

function schemasAt(root: Schema, path: Step[]): Schema[] {
  let schemas = alternatives(root);
  for (const step of path) {
    schemas = schemas.flatMap((schema) => child(schema, step) ?? []).flatMap(alternatives);
  }
  return schemas;
}

/** The keys and lists that lead to the cursor. The parser forgives a file that is half written. */
function pathToCursor(text: string): Step[] | undefined {
  let path: Step[] | undefined;
  visit(parseDocument(text), {
    Scalar(_key, node, ancestors) {
      if (node.value === CURSOR) {
        path = ancestors.flatMap((ancestor): Step[] => {
          if (isPair(ancestor) && isScalar(ancestor.key) && ancestor.key !== node) {
            return [String(ancestor.key.value)];
          }
          return isSeq(ancestor) ? [ITEM] : [];
        });
      }
    },
  });
  return path;
}

function keysOf({ properties = {} }: Schema): Suggestion[] {
  return Object.entries(properties).map(([text, { description }]) => ({
    kind: 'key',
    text,
    description,
  }));
}

function valuesOf(schema: Schema): Suggestion[] {
  const values = schema.const === undefined ? (schema.enum ?? schema.examples) : [schema.const];
  const { description } = schema;
  return (values ?? []).map((value) => ({ kind: 'value', text: String(value), description }));
}

/** What a schema allows at the place between two halves of a YAML file. */
export function suggest(root: Schema, before: string, after: string): Suggestion[] {
  const head = before.replace(/\w[\w-]*$/, '');
  const tail = after.replace(/^[\w-]*/, '');
  const followsKey = /: +$/.test(head);
  const colon = followsKey || tail.startsWith(':') ? '' : ': ';
  const path = pathToCursor(head + CURSOR + colon + tail);
  const schemas = path ? schemasAt(root, path) : [];
  const isFlag = schemas.length === 1 && schemas[0].type === 'boolean';
  const values = (isFlag ? [{ enum: [true, false] }] : schemas).flatMap(valuesOf);
  const all = followsKey ? values : [...schemas.flatMap(keysOf), ...values];
  return all.filter((one, index) => all.findIndex(({ text }) => text === one.text) === index);
}
