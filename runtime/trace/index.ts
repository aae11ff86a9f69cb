/** Records a run from outside: each received byte's way, and who ran when. */

import type {
  ByteJourney,
  ByteLoss,
  CpuShare,
  FollowView,
  PortTraffic,
  Stage,
  TimelineQuery,
  TimelineView,
} from '../protocol/trace';
import type { Signal } from '../support/signal';

/** Where Follow Byte wants the debugger to stop. Exactly one of `stage` and `loss` is set. */
export interface FollowStop {
  stage?: Stage;
  loss?: ByteLoss;
  journey: ByteJourney;
  /** `'a' (0x61) is stored in the FIFO of uart1`. */
  description: string;
  /**
   * - `entry`: a function is being entered at `pc`; its first line lies past the prologue.
   * - `access`: the instruction at `pc`, which begins at `cycle`, moves the byte.
   * - `here`: no instruction is to blame, so any position will do.
   */
  moment: 'entry' | 'access' | 'here';
  pc: number;
  cycle: number;
}

/** Made with `new Tracer({ machine, debugInfo, chip, kernel })`, before power-on. */
export interface Tracer {
  readonly follower: {
    /** Waits for the followed byte's next stage; with none in flight, for a new byte's first. */
    arm(port?: string): void;
    /** Call it when the run stops for another reason. The same byte is still followed. */
    disarm(): void;
    /** Emitted once for each `arm`, in mid-step: call `machine.requestStop()` from it. */
    readonly arrived: Signal<FollowStop>;
    view(): FollowView;
  };
  traffic(): PortTraffic[];
  cpuShare(): CpuShare;
  timeline(query: TimelineQuery): TimelineView;
  /** The whole record as the text of a Chrome trace file. */
  chromeTrace(): string;
}
