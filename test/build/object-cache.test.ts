import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { ObjectCache } from '../../runtime/build/object-cache';
import { scratchFolder } from '../support/tools';

const compiled = { object: Buffer.from([0, 1, 255]), log: 'a warning' };

function setUp() {
  const folder = scratchFolder({ 'app.c': 'one' });
  vi.stubEnv('RTLAB_CACHE', folder);
  const source = path.join(folder, 'app.c');
  const objects = path.join(folder, 'objects');
  const entries = () => readdirSync(objects).map((name) => path.join(objects, name));
  new ObjectCache().store('key', [source], compiled);
  return { source, entries };
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test('an object is found until a file that it was made from changes', () => {
  const { source } = setUp();
  expect(new ObjectCache().find('key')).toEqual(compiled);
  expect(new ObjectCache().find('other key')).toBeUndefined();
  writeFileSync(source, 'two');
  expect(new ObjectCache().find('key')).toBeUndefined();
});

test('a damaged entry is a miss', () => {
  setUp()
    .entries()
    .forEach((file) => writeFileSync(file, '{"inputs":'));
  expect(new ObjectCache().find('key')).toBeUndefined();
});

test('an object whose source was saved during the build is not kept', () => {
  const { source } = setUp();
  vi.setSystemTime(Date.now() - 60_000);
  new ObjectCache().store('racing', [source], compiled);
  expect(new ObjectCache().find('racing')).toBeUndefined();
});

test('old entries are removed', () => {
  const { source, entries } = setUp();
  entries().forEach((file) => utimesSync(file, 0, 0));
  new ObjectCache().store('new', [source], compiled);
  expect(new ObjectCache().find('key')).toBeUndefined();
  expect(new ObjectCache().find('new')).toEqual(compiled);
});

test('a cache that cannot be written is no error', () => {
  const { source } = setUp();
  vi.stubEnv('RTLAB_CACHE', source);
  new ObjectCache().store('key', [source], compiled);
  expect(new ObjectCache().find('key')).toBeUndefined();
});
