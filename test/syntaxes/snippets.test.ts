import { expect, test } from 'vitest';
import snippets from '../../syntaxes/rtthread.code-snippets.json';
import { TestLab } from '../support/lab';

/** The text that is inserted when every placeholder keeps its default. */
function expand(body: string[]) {
  const defaults = new Map<string, string>();
  const placeholder = /\$0|\$\{(\d)(?::([^}]*)|\|(\w+)[^}]*)?\}/g;
  const text = body.join('\n').replace(placeholder, (_, index = '0', value, choice) => {
    defaults.set(index, value ?? choice ?? defaults.get(index) ?? '');
    return defaults.get(index)!;
  });
  return text.replaceAll('\\\\', '\\');
}

test('the snippets build and work as they are inserted', async () => {
  const source = Object.values(snippets).map(({ body }) => expand(body));
  const lab = await TestLab.boot(`${source.join('\n')}\n`);
  expect(lab.command('hello')).toMatch(/hello\r\nhello\r\n/);
  expect(lab.state().devices.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['sensor', 'uart4']),
  );
  lab.send('usart2', Buffer.from('ping'));
  expect(lab.runFor(20).text('usart2')).toBe('ping');
  expect(lab.checks.findings).toEqual([]);
});
