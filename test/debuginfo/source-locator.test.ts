import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { SourceLocator } from '../../runtime/debuginfo';
import { packagePath } from '../../runtime/support/files';
import { scratchFolder } from '../support/tools';

function locate(debugPaths: string[], localFiles: string[], sourceMap?: Record<string, string>) {
  const folder = scratchFolder(Object.fromEntries(localFiles.map((file) => [file, ''])));
  const locator = new SourceLocator(
    { lines: { files: () => debugPaths } },
    { folders: [folder], sourceMap },
  );
  const found = () => {
    return debugPaths.map((debugPath) => {
      const local = locator.toLocal(debugPath);
      return local && path.relative(folder, local).replaceAll(path.sep, '/');
    });
  };
  return { folder, locator, found };
}

test('a path from another machine is found by its longest suffix, in any letter case', () => {
  const { folder, locator, found } = locate(
    ['D:/work/工程/Drivers/USART.C'],
    ['usart.c', 'bsp/other/usart.c', 'bsp/drivers/usart.c'],
  );
  expect(found()).toEqual(['bsp/drivers/usart.c']);
  expect(locator.toDebug(path.join(folder, 'bsp/drivers/usart.c'))).toEqual([
    'D:/work/工程/Drivers/USART.C',
  ]);
  expect(locator.toDebug(path.join(folder, 'bsp/other/usart.c'))).toEqual([]);
});

test('a file does not stand in for another of its name that is missing', () => {
  const { found } = locate(['D:/p/app/main.c', 'C:/Keil/Packs/lib/main.c'], ['app/main.c']);
  expect(found()).toEqual(['app/main.c', undefined]);
});

test('a file compiled under several spellings maps back to them all', () => {
  const spellings = ['D:/p/inc/list.h', 'd:/P/Inc/List.h'];
  const { folder, locator } = locate(spellings, ['inc/list.h']);
  expect(locator.toDebug(path.join(folder, 'inc/list.h'))).toEqual(spellings);
});

test('a relative path is taken from the folders', () => {
  expect(locate(['kernel/ipc.c'], ['a/kernel/ipc.c', 'kernel/ipc.c']).found()).toEqual([
    'kernel/ipc.c',
  ]);
});

test('sourceMap wins over suffixes, by its longest prefix of whole names', () => {
  const { found } = locate(
    ['D:/work/src/a.c', 'D:/work/lib/B.c', 'D:/workshop/src/c.c'],
    ['src/a.c', 'mapped/src/a.c', 'mapped/lib/b.c', 'vendor/b.c', 'mapped/shop/src/c.c', 'src/c.c'],
    { 'd:\\Work\\': 'mapped', 'D:/work/lib': '.\\vendor' },
  );
  expect(found()).toEqual(['mapped/src/a.c', 'vendor/b.c', 'src/c.c']);
});

test('a file outside the folders maps back to a path that was not found in them, and then forth', () => {
  const { locator } = locate(['D:/p/drivers/usart.c', 'D:/p/lib/usart.c'], []);
  const outside = path.join(scratchFolder({ 'drivers/usart.c': '' }), 'drivers', 'usart.c');
  expect(locator.toDebug(outside)).toEqual(['D:/p/drivers/usart.c']);
  expect(locator.toLocal('D:/p/drivers/usart.c')).toBe(outside);
});

test('of two equal matches, the one that the user opens wins', () => {
  const { folder, locator, found } = locate(['D:/p/src/ipc.c'], ['a/src/ipc.c', 'b/src/ipc.c']);
  expect(found()).toEqual(['a/src/ipc.c']);
  expect(locator.toDebug(path.join(folder, 'b/src/ipc.c'))).toEqual(['D:/p/src/ipc.c']);
  expect(found()).toEqual(['b/src/ipc.c']);
});

test("the bundled firmware's sources do not stand in for those of a real build", () => {
  const paths = ['D:/bsp/finsh/shell.c', 'finsh/shell.c'];
  const folders = [packagePath('runtime', 'firmware')];
  const locator = new SourceLocator({ lines: { files: () => paths.slice(0, 1) } }, { folders });
  expect(paths.map((file) => locator.toLocal(file))).toEqual([
    undefined,
    path.join(folders[0], paths[1]),
  ]);
});

test('linked folders are searched once, even in a loop', () => {
  const { folder, found } = locate(['D:/rt-thread/src/ipc.c'], []);
  symlinkSync(scratchFolder({ 'src/ipc.c': '' }), path.join(folder, 'rt-thread'), 'junction');
  symlinkSync(folder, path.join(folder, 'loop'), 'junction');
  expect(found()).toEqual(['rt-thread/src/ipc.c']);
});
