import { expect, test } from 'vitest';
import { z } from 'zod';
import { type Schema, suggest } from '../../extension/yaml/suggestions';
import { scenarioSchema } from '../../runtime/scenario/schema';

const schema = z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' }) as Schema;

/** `|` marks the cursor. */
function suggestionsIn(text: string) {
  const [before, after] = text.split('|');
  return suggest(schema, before, after).map((suggestion) => suggestion.text);
}

test.each([
  ['|', ['program', 'sources', 'steps'], 'expect'],
  ['pro|\nsteps:\n  - wait: 1s\n', ['program'], 'wait'],
  ['steps:\n  - |\n  - wait: 1s\n', ['expect', 'send', 'device'], 'program'],
  ['steps:\n- ex|pect: msh\n', ['expect'], 'within'],
  ['steps:\n  - expect:\n      text: a\n      wi|\n', ['within', 'pattern'], 'send'],
  ['steps:\n  - expect: { text: a, | }\n', ['within', 'port'], 'send'],
  ['steps:\r\n  - send: { port: |', ['usart1', 'uart5'], 'text'],
  ['steps:\n  - expect: { absent: | }\n', ['true', 'false'], 'text'],
  ['steps:\n  - finding: rx-o|\n', ['rx-overrun', 'heap-misuse'], 'rule'],
  ['steps:\n  - device: { flags: [RDWR, |] }\n', ['INT_RX'], 'name'],
  ['steps:\n  - inject: { kind: | }\n', ['burst', 'malloc'], 'count'],
])('in %j the schema offers %j', (text, wanted, unwanted) => {
  const offered = suggestionsIn(text);
  expect(offered).toEqual(expect.arrayContaining(wanted));
  expect(offered).not.toContain(unwanted);
  expect(new Set(offered).size).toBe(offered.length);
});

test.each(['# a com|ment', 'steps:\n  - type: "he|lp"', 'unknown:\n  |', 'steps:\n  - type: |'])(
  'in %j nothing is offered',
  (text) => expect(suggestionsIn(text)).toEqual([]),
);
