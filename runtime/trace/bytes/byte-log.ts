import type { Machine } from '../../machine/machine';
import type { PortName } from '../../protocol/hardware';
import { type ReceivePath, type Stage, STAGES } from '../../protocol/trace';
import type { ReceivedFrame } from '../../stm32';
import { appended } from '../../support/lists';
import { Signal } from '../../support/signal';
import { MS_PER_SECOND } from '../sources';
import { FinishedBytes } from './finished-bytes';
import { isFinished, type LossCause, type Moment, type TrackedByte } from './tracked-byte';

const PATH_BY_FIRST_STAGE: Partial<Record<Stage, ReceivePath>> = { dma: 'dma', read: 'polled' };

/** The way of every byte: in state while it is under way, and in a journal once it has ended. */
export class ByteLog {
  /** A byte reached a stage, or was lost. */
  readonly moved = new Signal<TrackedByte>();
  /** A byte's way has ended. This comes before its last `moved`. */
  readonly ended = new Signal<TrackedByte>();

  private readonly state: { count: number; underWay: Map<number, TrackedByte> };
  private readonly finished: FinishedBytes;

  constructor(machine: Machine) {
    this.state = machine.state.add('trace.bytes', { count: 0, underWay: new Map() });
    this.finished = new FinishedBytes(machine);
  }

  get count(): number {
    return this.state.count;
  }

  /** By id, oldest first. */
  get underWay(): ReadonlyMap<number, TrackedByte> {
    return this.state.underWay;
  }

  find(id: number): TrackedByte | undefined {
    return this.underWay.get(id) ?? this.finished.find(id);
  }

  all(): TrackedByte[] {
    return [...this.finished.all(), ...this.underWay.values()];
  }

  /** Gives the new byte's id. */
  begin(port: PortName, frame: ReceivedFrame): number {
    const id = this.state.count++;
    const byte: TrackedByte = {
      id,
      port,
      value: frame.value,
      startedMs: frame.startSeconds * MS_PER_SECOND,
      arrivedMs: frame.endSeconds * MS_PER_SECOND,
      path: 'interrupt',
      stages: [],
      loss: undefined,
    };
    this.state.underWay.set(id, Object.freeze(byte));
    return id;
  }

  /** The first stage decides the byte's path. A stage that is not ahead on it is ignored. */
  reach(id: number, stage: Stage, at: Moment): void {
    const byte = this.underWay.get(id);
    if (!byte) {
      return;
    }
    const latest = byte.stages.at(-1)?.stage;
    const path = latest ? byte.path : (PATH_BY_FIRST_STAGE[stage] ?? 'interrupt');
    if (!latest || STAGES[path].indexOf(stage) > STAGES[path].indexOf(latest)) {
      this.update(byte, path, appended(byte.stages, { stage, at }), undefined);
    }
  }

  lose(id: number, cause: LossCause, at: Moment): void {
    const byte = this.underWay.get(id);
    if (byte) {
      this.update(byte, byte.path, byte.stages, { cause, at });
    }
  }

  private update(
    { id, port, value, startedMs, arrivedMs }: TrackedByte,
    path: ReceivePath,
    stages: TrackedByte['stages'],
    loss: TrackedByte['loss'],
  ): void {
    // Spelt out, as spreading a frozen object is slow.
    const byte = Object.freeze({ id, port, value, startedMs, arrivedMs, path, stages, loss });
    if (isFinished(byte)) {
      this.state.underWay.delete(byte.id);
      this.finished.add(byte);
      this.ended.emit(byte);
    } else {
      this.state.underWay.set(byte.id, byte);
    }
    this.moved.emit(byte);
  }
}
