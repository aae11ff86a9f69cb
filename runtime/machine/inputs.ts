import { Signal } from '../support/signal';
import type { CycleSource } from './clock';
import type { StateRegistry } from './state';

export interface InputEntry {
  readonly cycle: number;
  readonly channel: string;
  readonly payload: unknown;
}

/** The one way in for whatever comes from outside, so that a run can be replayed. */
export class InputLog {
  /** Emitted before live input is logged. */
  readonly submitting = new Signal();
  /** Emitted once it is in the log, for the machine to apply it. */
  readonly submitted = new Signal();

  private log: InputEntry[] = [];
  private readonly channels = new Map<string, (payload: unknown) => void>();
  private readonly state: { applied: number };

  constructor(
    registry: StateRegistry,
    private readonly source: CycleSource,
  ) {
    this.state = registry.add('inputs', { applied: 0 });
  }

  /**
   * Declares a kind of input, and returns the function that submits one. Submit only between runs
   * of the machine. The payload is plain data that nobody changes afterwards. `apply` must not
   * throw: check the payload before submitting it.
   */
  channel<T>(name: string, apply: (payload: T) => void): (payload: T) => void {
    if (this.channels.has(name)) {
      throw new Error(`Input channel "${name}" is declared twice.`);
    }
    this.channels.set(name, apply as (payload: unknown) => void);
    return (payload) => {
      this.submitting.emit();
      this.log.push({ cycle: this.source.cycle, channel: name, payload });
      this.submitted.emit();
    };
  }

  /** The input that led to the present position. */
  get entries(): readonly InputEntry[] {
    return this.log.slice(0, this.state.applied);
  }

  /** The cycle of the next input to replay, or Infinity. */
  get nextDue(): number {
    return this.state.applied < this.log.length ? this.log[this.state.applied].cycle : Infinity;
  }

  applyNext(): void {
    const { channel, payload } = this.log[this.state.applied++];
    this.channels.get(channel)?.(payload);
  }

  /** Drops the input that lies ahead of the present position. */
  forgetFuture(): void {
    this.log.length = this.state.applied;
  }

  /** Makes the log that of another future, as saved by `entries`. */
  replace(entries: readonly InputEntry[]): void {
    this.log = [...entries];
  }
}
