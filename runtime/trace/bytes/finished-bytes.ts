import { Journal } from '../../machine/journal';
import type { Machine } from '../../machine/machine';
import type { PortName } from '../../protocol/hardware';
import type { ExecutionContext } from '../../protocol/kernel';
import { STAGES } from '../../protocol/trace';
import type { Moment, MomentKind, TrackedByte } from './tracked-byte';

const BYTES_KEPT = 8192;
const USUAL_STAGES = STAGES.interrupt;
const KINDS: readonly MomentKind[] = ['entry', 'access', 'here'];
/** A byte's own, and those of each of its stages. */
const NUMBERS_IN_ROW = 4;
const NUMBERS_PER_BYTE = NUMBERS_IN_ROW * (1 + USUAL_STAGES.length);

function isUsual({ path, stages, loss }: TrackedByte): boolean {
  const isComplete = path === 'interrupt' && stages.length === USUAL_STAGES.length;
  return isComplete && !loss && stages.every(({ at }) => at.master === undefined);
}

/**
 * The latest bytes whose way has ended. One that went the usual way is kept as its port and a few
 * numbers: as objects, the bytes of one busy port take a tenth of the run's time to collect.
 */
export class FinishedBytes {
  private readonly journal: Journal<TrackedByte | PortName>;
  private readonly numbers = new Float64Array(BYTES_KEPT * NUMBERS_PER_BYTE);
  private readonly contexts = new Array<ExecutionContext>(BYTES_KEPT * USUAL_STAGES.length);

  constructor(machine: Machine) {
    this.journal = new Journal(machine, 'trace.bytes.finished', BYTES_KEPT);
  }

  add(byte: TrackedByte): void {
    const { journal } = this;
    const index = journal.end;
    const isPacked = isUsual(byte);
    journal.add(isPacked ? byte.port : byte);
    // A replay of what is long forgotten must not write over newer bytes.
    if (isPacked && index >= journal.start) {
      this.pack(byte, index % BYTES_KEPT);
    }
  }

  find(id: number): TrackedByte | undefined {
    for (let index = this.journal.end - 1; index >= this.journal.start; index--) {
      const entry = this.journal.at(index);
      const offset = (index % BYTES_KEPT) * NUMBERS_PER_BYTE;
      if (id === (typeof entry === 'string' ? this.numbers[offset] : entry?.id)) {
        return this.at(index);
      }
    }
    return undefined;
  }

  all(): TrackedByte[] {
    const { start, end } = this.journal;
    return Array.from({ length: end - start }, (_, index) => this.at(start + index) ?? []).flat();
  }

  private at(index: number): TrackedByte | undefined {
    const entry = this.journal.at(index);
    return typeof entry === 'string' ? this.unpack(entry, index % BYTES_KEPT) : entry;
  }

  private pack({ id, value, startedMs, arrivedMs, stages }: TrackedByte, slot: number): void {
    const { numbers } = this;
    let offset = slot * NUMBERS_PER_BYTE;
    numbers[offset++] = id;
    numbers[offset++] = value;
    numbers[offset++] = startedMs;
    numbers[offset++] = arrivedMs;
    for (let step = 0; step < stages.length; step++) {
      const { at } = stages[step];
      numbers[offset++] = KINDS.indexOf(at.kind);
      numbers[offset++] = at.cycle;
      numbers[offset++] = at.timeMs;
      numbers[offset++] = at.pc;
      this.contexts[slot * USUAL_STAGES.length + step] = at.context;
    }
  }

  private unpack(port: PortName, slot: number): TrackedByte {
    const row = (index: number): Float64Array =>
      this.numbers.subarray(slot * NUMBERS_PER_BYTE + index * NUMBERS_IN_ROW);
    const momentOf = (step: number): Moment => {
      const [kind, cycle, timeMs, pc] = row(1 + step);
      const context = this.contexts[slot * USUAL_STAGES.length + step];
      return { kind: KINDS[kind], cycle, timeMs, pc, context };
    };
    const [id, value, startedMs, arrivedMs] = row(0);
    const stages = USUAL_STAGES.map((stage, step) => ({ stage, at: momentOf(step) }));
    return { id, port, value, startedMs, arrivedMs, path: 'interrupt', stages, loss: undefined };
  }
}
