import { expect, it } from 'vitest';
import { STAGES } from '../../runtime/protocol/trace';
import { FinishedBytes } from '../../runtime/trace/bytes/finished-bytes';
import type { TrackedByte } from '../../runtime/trace/bytes/tracked-byte';
import { bootCounter } from '../machine/program';

const KEPT = 8192;

/** Every third is lost, and every fifth is read by DMA. */
function byteOf(id: number): TrackedByte {
  const stages = STAGES.interrupt.map((stage, step) => ({
    stage,
    at: {
      kind: step % 2 ? ('access' as const) : ('entry' as const),
      cycle: 2 ** 40 + 4 * id + step,
      timeMs: id + step / 7,
      pc: 0xfffffff0 + step,
      context: { kind: 'thread' as const, name: `thread ${step}`, id },
      ...(id % 5 === 0 && stage === 'read' && { master: 'DMA1 channel 4' }),
    },
  }));
  const loss = id % 3 === 0 ? { cause: { why: 'reset' as const }, at: stages[0].at } : undefined;
  const times = { startedMs: id / 3, arrivedMs: id / 3 + 0.087 };
  return { id, port: 'usart2', value: id & 0x1ff, ...times, path: 'interrupt', stages, loss };
}

function addAll(log: FinishedBytes, first: number, end: number) {
  const bytes = Array.from({ length: end - first }, (_, index) => byteOf(first + index));
  bytes.forEach((byte) => log.add(byte));
  return bytes;
}

it('gives the latest bytes back as they were', () => {
  const log = new FinishedBytes(bootCounter().machine);
  const bytes = addAll(log, 0, KEPT + 100);
  expect(log.all()).toEqual(bytes.slice(100));
  expect([99, 100, 102, KEPT + 99].map((id) => log.find(id))).toEqual([
    undefined,
    bytes[100],
    bytes[102],
    bytes[KEPT + 99],
  ]);
});

it('keeps them while a past that it has forgotten is replayed', () => {
  const { machine } = bootCounter();
  const log = new FinishedBytes(machine);
  const start = machine.state.capture();
  const bytes = addAll(log, 0, KEPT + 100);
  machine.run(1000);
  const present = machine.state.capture();
  machine.restore(start);
  addAll(log, 0, 50);
  machine.restore(present);
  expect(log.all()).toEqual(bytes.slice(100));
});
