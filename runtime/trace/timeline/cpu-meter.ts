import type { Machine } from '../../machine/machine';
import type { CpuShare } from '../../protocol/trace';

/** A thread's address (0 before the first thread), or any handler. */
export type CpuUser = number | 'handlers';

const PERIOD_MS = 1000;

interface MeterState {
  chargedUntilMs: number;
  periodStartMs: number;
  /** Milliseconds by user, in this period and in the one before. */
  current: Map<CpuUser, { ms: number }>;
  previous: Map<CpuUser, { ms: number }>;
}

/** Who had the CPU over the last one to two seconds. */
export class CpuMeter {
  private readonly state: MeterState;

  constructor(machine: Machine) {
    const initial = {
      chargedUntilMs: 0,
      periodStartMs: 0,
      current: new Map(),
      previous: new Map(),
    };
    this.state = machine.state.add('trace.cpu', initial);
  }

  /** The time since the last charge was this user's. */
  charge(user: CpuUser, nowMs: number): void {
    const { state } = this;
    const account = state.current.get(user);
    if (account) {
      account.ms += nowMs - state.chargedUntilMs;
    } else {
      state.current.set(user, { ms: nowMs - state.chargedUntilMs });
    }
    state.chargedUntilMs = nowMs;
    if (nowMs - state.periodStartMs >= PERIOD_MS) {
      state.previous = state.current;
      state.current = new Map();
      state.periodStartMs = nowMs;
    }
  }

  /** Changes nothing. `user` has had the CPU since the last charge. */
  shares(user: CpuUser, nowMs: number): CpuShare {
    const { current, previous, chargedUntilMs } = this.state;
    const used = new Map<CpuUser, number>([[user, nowMs - chargedUntilMs]]);
    for (const [other, { ms }] of [...current, ...previous]) {
      used.set(other, (used.get(other) ?? 0) + ms);
    }
    const totalMs = [...used.values()].reduce((sum, ms) => sum + ms) || 1;
    return {
      threads: [...used].flatMap(([address, ms]) =>
        address === 'handlers' ? [] : { address, share: ms / totalMs },
      ),
      handlers: (used.get('handlers') ?? 0) / totalMs,
    };
  }
}
