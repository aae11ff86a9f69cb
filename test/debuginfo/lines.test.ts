import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadImage } from '../../runtime/debuginfo';
import { askGdb } from './gdb';
import { binutil, build, buildSample, lineOf } from './programs';

function open(elf: string) {
  const { debugInfo } = loadImage(elf);
  const file = (name: string) =>
    debugInfo.lines.files().find((found) => found.endsWith(`/${name}`))!;
  return { elf, file, ...debugInfo };
}

/** The addresses at which GDB breaks for each place. */
function gdbBreakpoints(elf: string, places: string[]) {
  const questions = places.flatMap((place) => [`break ${place}`, 'info breakpoints $bpnum']);
  const answers = askGdb(elf, questions).filter((_, index) => index % 2 === 1);
  return answers.map((answer) => (answer.match(/0x\w{8}/g) ?? []).map(Number).sort());
}

describe.each([
  ['-O0', '-gdwarf-2', '-gstrict-dwarf'],
  ['-Os', '-gdwarf-3'],
  ['-Os', '-gdwarf-4'],
  ['-O2', '-gdwarf-5'],
])('with %s %s', (...flags) => {
  test('the statements of each file are those that readelf decodes', () => {
    const { elf, lines } = open(buildSample(...flags));
    const decoded = binutil('readelf', '-W', '--debug-dump=decodedline', elf);
    const rows = [...decoded.matchAll(/^(\S+) +(\d+) +(0x8\w{6})(?: +\d+)? +x$/gm)];
    const ours = lines
      .files()
      .flatMap((file) => lines.inFile(file).filter((entry) => entry.isStatement));
    // A row at the very end of a function has no code.
    const hasCode = (address: number) => ours.some(({ start }) => start === address);
    const expected = rows
      .filter(([, , , address]) => hasCode(Number(address)))
      .map(([, name, line, address]) => `${name}:${line}@${Number(address)}`);
    expect(expected.length).toBeGreaterThan(0.95 * rows.length);
    expect(
      new Set(ours.map(({ file, line, start }) => `${path.basename(file)}:${line}@${start}`)),
    ).toEqual(new Set(expected));
  });

  test('line breakpoints land where GDB puts them', () => {
    const { elf, lines, file } = open(buildSample(...flags));
    const places = [
      ['main.c', 'argument is dead'],
      ['main.c', 'a comment, with no code'],
      ['main.c', 'shadowed'],
      ['main.c', 'static long long widen'],
      ['other.c', 'in scale'],
    ].map(([name, marker]) => ({ name, line: lineOf(name, marker) }));
    const ours = places.map(({ name, line }) => lines.breakpoints(file(name), line)?.addresses);
    expect(ours).toEqual(
      gdbBreakpoints(
        elf,
        places.map(({ name, line }) => `${name}:${line}`),
      ),
    );
  });

  test('function breakpoints land where GDB puts them', () => {
    const { elf, functions } = open(buildSample(...flags));
    const names = ['visit', 'scale', 'widen'];
    const ours = names.map((name) =>
      functions.instances(name).map((info) => functions.bodyStart(info)),
    );
    expect(ours).toEqual(gdbBreakpoints(elf, names));
  });
});

test('a breakpoint on a comment reports the line that it moved to', () => {
  const { lines, file } = open(buildSample('-O0'));
  const moved = lines.breakpoints(file('main.c'), lineOf('main.c', 'a comment, with no code'));
  expect(moved?.line).toBe(lineOf('main.c', 'after the comment'));
});

test('a breakpoint does not slide out of discarded code, data or the end of the file', () => {
  const { lines, file } = open(buildSample('-O0'));
  expect(lines.breakpoints(file('other.c'), lineOf('other.c', 'discarded'))).toBeUndefined();
  expect(lines.breakpoints(file('main.c'), lineOf('main.c', 'node_t tail'))).toBeUndefined();
  expect(lines.breakpoints(file('main.c'), 5000)).toBeUndefined();
  expect(lines.at(4)).toBeUndefined();
});

test.each(['-gdwarf-5', '-flto'])('each inlined copy is found, with its call, under %s', (flag) => {
  const { lines, functions, file } = open(buildSample('-O2', flag));
  const calls = functions
    .instances('clamp')
    .map((copy) => `${copy.inlinedInto?.name}:${copy.callSite?.line}`);
  expect(calls.sort()).toEqual([
    `scale:${lineOf('other.c', 'return clamp')}`,
    `visit:${lineOf('main.c', 'total = clamp')}`,
    `visit:${lineOf('main.c', 'return clamp')}`,
  ]);
  const breakpoint = lines.breakpoints(file('shapes.h'), lineOf('shapes.h', 'in clamp'));
  expect(breakpoint?.addresses).toHaveLength(3);
});

test('a static function in a header has a breakpoint in the copy of each file', () => {
  const { elf, lines, file } = open(buildSample('-O0'));
  const line = lineOf('shapes.h', 'in clamp');
  const [expected] = gdbBreakpoints(elf, [`shapes.h:${line}`]);
  expect(expected).toHaveLength(2);
  expect(lines.breakpoints(file('shapes.h'), line)?.addresses).toEqual(expected);
});

test('a statement that the optimiser repeated has a breakpoint at each repeat', () => {
  const source = `volatile int sink;
    int main(void) {
      for (int round = 0; round < 3; round++)
        sink = round;
      return 0;
    }`;
  const { lines, file } = open(build(['-O3', 'loop.c'], { 'loop.c': source }));
  expect(lines.breakpoints(file('loop.c'), 4)?.addresses).toHaveLength(3);
});

test('a line has a breakpoint at each way into it, and not again along the way', () => {
  const source = `volatile int sink;
    int main(void) {
      if (sink)
        sink = 2;
      while (sink < 9)
        sink++;
      for (int round = 0; round < 3; round++)
        sink++;
      return 0;
    }`;
  const { elf, lines, file } = open(build(['-O0', 'ways.c'], { 'ways.c': source }));
  // The `if` jumps straight to the test at the loop's end, past the branch that starts its line.
  const code = binutil('objdump', '-d', '--disassemble=main', elf);
  const test = parseInt(/\tbeq\.n\t(\w+)/.exec(code)![1], 16);
  const [[loopEntry], forLoop] = gdbBreakpoints(elf, ['ways.c:5', 'ways.c:7']);
  expect(lines.breakpoints(file('ways.c'), 5)?.addresses).toEqual([loopEntry, test]);
  expect(lines.breakpoints(file('ways.c'), 7)?.addresses).toEqual(forLoop);
});

test('a function tells its declaration, parameters and result', () => {
  const { functions, file } = open(buildSample('-O2', '-gdwarf-5'));
  const scale = functions.find('scale')!;
  expect(scale.declaration).toEqual({
    file: file('other.c'),
    line: lineOf('other.c', 'int scale'),
  });
  expect(scale.parameters.map(({ name, type }) => `${type.name} ${name}`)).toEqual([
    'int factor',
    'struct point by',
  ]);
  expect(scale.returns?.name).toBe('int');
  expect(functions.at(scale.entry + 2)).toBe(scale);
  expect(functions.find('never_linked')).toBeUndefined();
});
