import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { loadImage } from '../../runtime/debuginfo';
import { runScenario } from '../../runtime/scenario';
import { recordScenario } from '../../runtime/scenario/record';
import { TestLab } from '../support/lab';
import { scratchFolder } from '../support/tools';
import { useFixture } from './fixture';

const { program } = useFixture();

it('saves a run as a scenario that replays it, and that fails when the answers change', async () => {
  const lab = await TestLab.boot(loadImage(program), { calls: true });
  const typeByHand = (keys: string) => {
    for (const key of keys) {
      lab.runFor(130).type('usart1', Buffer.from(key));
    }
    lab.runFor(200);
  };
  typeByHand('say hi\r');
  lab.drivePin('pa0', false);
  lab.callDevice({ device: 'uart2', operation: 'open', oflag: 0x103 });
  lab.runFor(10).send('uart2', Uint8Array.of(0xff, 0));
  lab.runFor(10).inject({ kind: 'malloc' });
  typeByHand('allocate\rlist_thread\rmisuse\r');

  const file = path.join(scratchFolder(), 'saved.rtlab.yaml');
  const saved = recordScenario(lab, { program }, file);
  for (const step of [
    'type: "say hi\\r"',
    'expect: "you said hi"',
    'pin: { name: PA0, drive: low }',
    'send: { port: usart2, hex: "ff 00" }',
    'expect: "block is null"',
    'finding: unbalanced-close',
  ]) {
    expect(saved).toContain(`  - ${step}\n`);
  }
  writeFileSync(file, saved);
  expect(await runScenario({ file })).toMatchObject({ outcome: 'passed', failure: undefined });

  writeFileSync(file, saved.replace(/ {2}- inject.*\n/, ''));
  expect((await runScenario({ file })).failure).toMatchObject({ expected: '"block is null"' });
});

it('keeps the order of what was typed and what was sent ahead of time', async () => {
  const lab = await TestLab.boot(loadImage(program));
  lab.send('usart1', Buffer.from('say late\r'), { atSeconds: 1 });
  lab.runFor(500).type(undefined, Buffer.from('say early\r'));
  const file = path.join(scratchFolder(), 'saved.rtlab.yaml');
  const saved = recordScenario(lab.runFor(1000), { program }, file);
  expect(saved).toMatch(/type: "say early[^]*send: "say late[^]*expect: "you said early"/);
  writeFileSync(file, saved);
  expect(await runScenario({ file })).toMatchObject({ outcome: 'passed', failure: undefined });
});
