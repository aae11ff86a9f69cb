import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { rtlab } from '../support/command';
import { lineOf } from '../support/lab';
import { scratchFolder } from '../support/tools';

const APP = `#include <rtthread.h>
#include <finsh.h>
int never_called(void)
{
    return 7; /* unused */
}
static int sign(int argc, char **argv)
{
    if (argc > 1 && argv[1][0] == '-')
        rt_kprintf("\\033[31mbelow <zero>\\n"); /* negative */
    else if (argc > 1)
        rt_kprintf("above\\n"); /* positive */
    else
        rt_kprintf("usage\\n"); /* no argument */
    return 0;
}
MSH_CMD_EXPORT(sign, tells the sign);
`;

it('runs a folder of scenarios, and writes JUnit XML and the coverage of them all', () => {
  const cwd = scratchFolder({
    '驱动 src/app.c': APP,
    'tests/a.rtlab.yaml':
      'sources: ["..\\驱动 src\\app.c"]\nsteps:\n  - type: "sign 1\\r"\n  - expect: above\n',
    'tests/deep/b.rtlab.yaml':
      'sources: ../../驱动 src/app.c\nsteps:\n  - type: "sign -1\\r"\n  - expect: { text: above, within: 50ms }\n',
    'tests/notes.yaml': 'not: a scenario',
  });
  const { status, stdout } = rtlab(
    ['test', '--junit', 'out/junit.xml', '--lcov', 'out/lcov.info'],
    { cwd },
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /b\.rtlab\.yaml:4: .*within 50 ms\.\n {2}expected: "above"\n {2}actual: .*below <zero>/,
  );
  expect(stdout).toMatch(/^1 passed, 1 failed$/m);

  const junit = readFileSync(path.join(cwd, 'out/junit.xml'), 'utf8');
  expect(junit).toContain('<testsuite name="rtlab" tests="2" failures="1" errors="0"');
  expect(junit).toContain('below &lt;zero&gt;');
  expect(junit).not.toContain('\x1b');

  const lcov = readFileSync(path.join(cwd, 'out/lcov.info'), 'utf8').split('\n');
  expect(lcov.filter((line) => line.startsWith('SF:'))).toEqual([
    `SF:${path.join(cwd, '驱动 src', 'app.c')}`,
  ]);
  const hits = { 'if (argc > 1 &&': 2, negative: 1, positive: 1, 'no argument': 0, unused: 0 };
  for (const [marker, count] of Object.entries(hits)) {
    expect(lcov).toContain(`DA:${lineOf(APP, marker)},${count}`);
  }
});

it('goes on past a malformed scenario, and ends with 2', () => {
  const cwd = scratchFolder({
    'a.rtlab.yaml': 'steps:\n  - expcet: msh\n',
    'b.rtlab.yaml': 'steps:\n  - expect: msh\n',
  });
  const { status, stdout, stderr } = rtlab(['test'], { cwd });
  expect(status).toBe(2);
  expect(stderr).toBe('a.rtlab.yaml:2: Unknown key "expcet". Did you mean "expect"?\n');
  expect(stdout).toContain('PASS b.rtlab.yaml');
});
