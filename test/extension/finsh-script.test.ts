import { expect, test } from 'vitest';
import { finshCommands } from '../../runtime/support/finsh-script';

test('a script gives its lines, less comments and blank lines', () => {
  const script = '# 列出设备\r\nlist_device\r\n\r\n  ps   # threads\r\n// old\r\nfree';
  expect(finshCommands(script)).toEqual(['list_device', 'ps', 'free']);
});

test('a # in a string or a word is no comment', () => {
  const script = 'device write uart2 "a # \\" b" # why\necho a#b';
  expect(finshCommands(script)).toEqual(['device write uart2 "a # \\" b"', 'echo a#b']);
});

test('a transcript gives only what follows its prompts', () => {
  const transcript = 'msh >ps\nthread pri\nmsh />free\ntotal 1\nfinsh>>list_device()\nmsh /a/b>\n';
  expect(finshCommands(transcript)).toEqual(['ps', 'free', 'list_device()']);
});

test('a tab is sent as a space, since the shell would complete on it', () => {
  expect(finshCommands('\tdevice\topen')).toEqual(['device open']);
});
