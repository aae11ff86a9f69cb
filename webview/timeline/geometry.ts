/** Where times and lanes fall on the graph, in pixels. */
import type { TimelineLane, TimelineSpan } from '../../runtime/protocol/trace';
import type { Range } from './window';

export const RULER_HEIGHT = 22;
export const LANE_HEIGHT = 22;
const THINNEST_SPAN = 1;
/** How far from a thin span the pointer still counts as on it. */
const REACH = 4;

export class Scale {
  constructor(
    readonly range: Range,
    readonly width: number,
  ) {}

  x(ms: number): number {
    return ((ms - this.range.startMs) / this.range.spanMs) * this.width;
  }

  time(x: number): number {
    return this.range.startMs + (x / this.width) * this.range.spanMs;
  }

  /** Like `x`, but never far outside the graph, where a deep zoom would overflow SVG's numbers. */
  clampedX(ms: number): number {
    return Math.min(this.width + REACH, Math.max(-REACH, this.x(ms)));
  }

  box(span: TimelineSpan): { left: number; width: number } {
    const left = this.clampedX(span.startMs);
    return { left, width: Math.max(THINNEST_SPAN, this.clampedX(span.endMs) - left) };
  }
}

export function laneTop(index: number): number {
  return RULER_HEIGHT + index * LANE_HEIGHT;
}

export interface Hit {
  lane: TimelineLane;
  span: TimelineSpan;
}

export function hitAt(lanes: TimelineLane[], scale: Scale, x: number, y: number): Hit | undefined {
  const lane = y < RULER_HEIGHT ? undefined : lanes.at((y - RULER_HEIGHT) / LANE_HEIGHT);
  let nearest: Hit | undefined;
  let nearestDistance = REACH;
  for (const span of lane?.spans ?? []) {
    const { left, width } = scale.box(span);
    const distance = Math.max(left - x, x - left - width, 0);
    if (lane && distance <= nearestDistance) {
      nearest = { lane, span };
      nearestDistance = distance;
    }
  }
  return nearest;
}
