import type { TimerInfo } from '../protocol/kernel';
import type { Guest } from './guest';
import type { Objects } from './objects';
import type { Scheduler } from './scheduler';

const ACTIVATED = 0x1;
const PERIODIC = 0x2;
const SOFT_TIMER = 0x4;

/** Kernel timers, each thread's own among them. */
export class Timers {
  constructor(
    private readonly guest: Guest,
    private readonly objects: Objects,
    private readonly scheduler: Scheduler,
  ) {}

  list(): TimerInfo[] {
    return this.objects.list('Timer').map((address) => {
      const timer = this.guest.struct('rt_timer');
      const flag = timer.read(address, 'flag');
      return {
        name: this.objects.nameOf(address),
        address,
        active: (flag & ACTIVATED) !== 0,
        periodic: (flag & PERIODIC) !== 0,
        soft: (flag & SOFT_TIMER) !== 0,
        periodTicks: timer.read(address, 'init_tick'),
        ticksLeft: this.ticksLeft(address),
        callback: this.guest.callback(timer.read(address, 'timeout_func')),
      };
    });
  }

  /** Undefined for a timer that is not running. */
  ticksLeft(address: number): number | undefined {
    const timer = this.guest.struct('rt_timer');
    if (!(timer.read(address, 'flag') & ACTIVATED)) {
      return undefined;
    }
    // The tick count wraps round.
    const left = (timer.read(address, 'timeout_tick') - (this.scheduler.tick?.() ?? 0)) | 0;
    return Math.max(left, 0);
  }
}
