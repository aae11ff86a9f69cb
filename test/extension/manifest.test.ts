import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import chineseBundle from '../../l10n/bundle.l10n.zh-cn.json';
import manifest from '../../package.json';
import english from '../../package.nls.json';
import chinese from '../../package.nls.zh-cn.json';
import { RULES } from '../../runtime/protocol/findings';
import { packagePath } from '../../runtime/support/files';

const { contributes } = manifest;
const read = (file: string) => readFileSync(packagePath(file), 'utf8');
const found = (text: string, pattern: RegExp) =>
  [...new Set([...text.matchAll(pattern)].map((match) => match.at(-1)!))].sort();

const source = readdirSync(packagePath('extension'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => read(`extension/${file}`))
  .join('\n');

function expectTranslation(original: string, translated: string) {
  expect(translated, original).toMatch(/\p{Script=Han}/u);
  const kept = /\{\d\}|\(command:[\w.]+\)/g;
  expect(found(translated, kept), original).toEqual(found(original, kept));
}

test('every text of the manifest is in English and in Chinese', () => {
  const keys = found(JSON.stringify(manifest), /"%([\w.-]+)%"/g);
  expect(Object.keys(english).sort()).toEqual(keys);
  expect(Object.keys(chinese).sort()).toEqual(keys);
  for (const key of keys) {
    expectTranslation(english[key], chinese[key]);
  }
  const untranslatable = /"(?:title|\w*[dD]escription|contents)":"([^%].*?)"/g;
  expect(found(JSON.stringify(contributes), untranslatable)).toEqual([]);
});

test('every text of the code is in Chinese too, and no translation is left over', () => {
  const texts = found(source, /l10n\.t\(\s*(['"])(.*?)\1/g);
  expect(Object.keys(chineseBundle).sort()).toEqual(texts);
  for (const text of texts) {
    expectTranslation(text, chineseBundle[text]);
  }
  expect(found(source, /(?:Message|UserError)\(\s*['"`](\w.+)/g)).toEqual([]);
});

test('every page of the walkthrough is in both languages', () => {
  for (const { media } of contributes.walkthroughs[0].steps) {
    expectTranslation(read(media.markdown), read(media.markdown.replace(/md$/, 'nls.zh-cn.md')));
  }
});

test('every check has a setting and a launch attribute', () => {
  const settings = Object.keys(contributes.configuration[1].properties);
  expect(settings).toEqual(RULES.map((rule) => `rtlab.checks.${rule}`));
  const { checks } = contributes.debuggers[0].configurationAttributes.launch.properties;
  expect(Object.keys(checks.properties)).toEqual(RULES);
});

test('launch.json offers every attribute of the adapter', () => {
  const [, body] = /interface LaunchAttributes \{([^]*?)^\}/m.exec(
    read('runtime/protocol/requests.ts'),
  )!;
  const offered = Object.keys(contributes.debuggers[0].configurationAttributes.launch.properties);
  expect([...offered, 'terminals'].sort()).toEqual(
    [...found(body, /^ {2}(\w+)\?:/gm), 'openTerminals'].sort(),
  );
});

test('the manual lists every command and setting', () => {
  const manual = read('docs/editor.md');
  const settings = Object.keys(contributes.configuration[0].properties);
  for (const name of [...contributes.commands.map(({ command }) => command), ...settings]) {
    expect(manual).toContain(`\`${name}\``);
  }
});

test('every file that the manifest names exists', () => {
  const files = found(JSON.stringify(manifest), /"(?:\.\/)?((?:media|syntaxes)\/[^"]+)"/g);
  expect(files).toContain('media/icon.png');
  expect(files.filter((file) => !existsSync(packagePath(file)))).toEqual([]);
});
