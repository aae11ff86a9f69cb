import { useEffect, useRef, useState } from 'preact/hooks';
import { latestMsOf } from '../follow/journey';
import { post, useWatch } from '../host';
import { useRun } from '../run';
import { type Hit, Scale } from './geometry';
import { fit, pan, rangeOf, type TimeWindow, zoom } from './window';

const FIRST_SPAN_MS = 5000;
const ZOOM_STEP = 2;
const PAN_STEP = 0.1;

/** What the timeline shows, and all that the toolbar, the keys and the mouse can do to it. */
export interface Navigation {
  scale: Scale;
  isLive: boolean;
  moveTo(window: TimeWindow): void;
  panBy(steps: number): void;
  zoomIn(): void;
  zoomOut(): void;
  showAll(): void;
  keepUp(): void;
  stepByte(step: 1 | -1): void;
  /** Traces the received byte at a point, or else rewinds to it. */
  pick(timeMs: number, hit?: Hit): void;
}

export function useNavigation(width: number): Navigation {
  const { timeline, timeMs, frontierMs, follow, ended } = useRun();
  const [window, moveTo] = useState<TimeWindow>({ spanMs: FIRST_SPAN_MS });
  const [pickedByte, pickByte] = useState<number>();
  const liveSpanMs = useRef(FIRST_SPAN_MS);
  const scale = new Scale(rangeOf(window, timeMs), width);
  const isLive = window.endMs === undefined;
  useWatch({ timeline: { ...window, columns: width, byte: pickedByte } });

  // The window goes to a byte when it is picked, and with each stage that Follow Byte stops at.
  const journey = timeline?.journey;
  const followedStages = pickedByte === undefined ? journey?.stages.length : undefined;
  useEffect(() => {
    if (journey) {
      moveTo(fit(journey.startedMs, latestMsOf(journey)));
    }
  }, [journey?.id, followedStages]);
  useEffect(() => follow.journey && pickByte(undefined), [follow.journey?.id]);

  const zoomBy = (factor: number): void => {
    const zoomed = zoom(scale.range, factor, 1 / 2, frontierMs);
    if (isLive) {
      liveSpanMs.current = zoomed.spanMs;
    }
    moveTo(isLive ? { spanMs: zoomed.spanMs } : zoomed);
  };
  const panBy = (steps: number): void => moveTo(pan(scale.range, steps * PAN_STEP, frontierMs));
  return {
    scale,
    isLive,
    moveTo,
    panBy,
    zoomIn: () => zoomBy(1 / ZOOM_STEP),
    zoomOut: () => zoomBy(ZOOM_STEP),
    showAll: () => moveTo(fit(0, frontierMs)),
    keepUp() {
      pickByte(undefined);
      moveTo({ spanMs: liveSpanMs.current });
    },
    stepByte(step) {
      const last = (timeline?.bytesReceived ?? 0) - 1;
      pickByte(journey ? Math.max(0, Math.min(last, journey.id + step)) : last);
    },
    pick(atMs, hit) {
      if (hit?.span.byte !== undefined) {
        pickByte(hit.span.byte);
      } else if (!ended && atMs <= frontierMs) {
        // A window that kept up with the present would slide away under the pointer.
        moveTo({ endMs: scale.time(width), spanMs: window.spanMs });
        // A thin span is entered at its start; in a wide one, the pointer says where.
        const isInside = !hit || (hit.span.startMs <= atMs && atMs <= hit.span.endMs);
        post({ type: 'rewind', target: isInside ? { timeMs: atMs } : { cycle: hit.span.cycle } });
      }
    },
  };
}

export function actOnKey(event: KeyboardEvent, navigation: Navigation): void {
  const { scale } = navigation;
  const actions: Record<string, (() => void) | undefined> = {
    ArrowLeft: () => navigation.panBy(-1),
    ArrowRight: () => navigation.panBy(1),
    '+': navigation.zoomIn,
    '=': navigation.zoomIn,
    '-': navigation.zoomOut,
    '[': () => navigation.stepByte(-1),
    ']': () => navigation.stepByte(1),
    Home: navigation.showAll,
    End: navigation.keepUp,
    Enter: () => navigation.pick(scale.time(scale.width / 2)),
  };
  const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
}
