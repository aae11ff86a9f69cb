import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { TimelineView } from '../../runtime/protocol/trace';
import { formatDuration, formatTime } from '../format';
import { t } from '../l10n';
import { useRun } from '../run';
import { describeSpan, Lane, laneTitle, Ruler, Unrecorded } from './drawing';
import { type Hit, hitAt, laneTop, type Scale } from './geometry';
import { actOnKey, type Navigation } from './navigation';
import { Way } from './way';
import { pan, type Range, zoom } from './window';

/** A press that moves further than this is a drag, not a click. */
const DRAG_THRESHOLD = 4;
const WHEEL_PIXELS_PER_DOUBLING = 200;

interface Point {
  x: number;
  y: number;
}

interface GraphProps {
  timeline: TimelineView;
  navigation: Navigation;
}

function pointOf(event: MouseEvent): Point {
  const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

export function Graph({ timeline, navigation }: GraphProps): VNode {
  const { scale, moveTo, pick } = navigation;
  const { timeMs, frontierMs } = useRun();
  const { lanes, journey, completeFromMs } = timeline;
  const { range, width } = scale;
  const height = laneTop(lanes.length);
  const [pointer, setPointer] = useState<Point>();
  const press = useRef<{ x: number; range: Range; dragged: boolean } | undefined>(undefined);

  const onPointerDown = (event: PointerEvent): void => {
    if (event.button === 0) {
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      press.current = { x: pointOf(event).x, range, dragged: false };
    }
  };
  const onPointerMove = (event: PointerEvent): void => {
    const point = pointOf(event);
    const from = press.current;
    if (from && (from.dragged || Math.abs(point.x - from.x) > DRAG_THRESHOLD)) {
      from.dragged = true;
      moveTo(pan(from.range, (from.x - point.x) / width, frontierMs));
    }
    setPointer(from?.dragged ? undefined : point);
  };
  const onPointerUp = (event: PointerEvent): void => {
    const { x, y } = pointOf(event);
    if (press.current && !press.current.dragged) {
      pick(scale.time(x), hitAt(lanes, scale, x, y));
    }
    press.current = undefined;
  };
  const onWheel = (event: WheelEvent): void => {
    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      const factor = 2 ** (event.deltaY / WHEEL_PIXELS_PER_DOUBLING);
      moveTo(zoom(range, factor, pointOf(event).x / width, frontierMs));
    } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      event.preventDefault();
      moveTo(pan(range, (event.deltaX || event.deltaY) / width, frontierMs));
    }
  };

  return (
    <>
      <svg
        class="graph"
        width={width}
        height={height}
        tabindex={0}
        role="application"
        aria-label={t(
          'Timeline from {0}, {1} long',
          formatTime(range.startMs),
          formatDuration(range.spanMs),
        )}
        aria-describedby="timeline-keys"
        onPointerDown={onPointerDown}
        onPointerMove={onPointerMove}
        onPointerUp={onPointerUp}
        onPointerLeave={() => setPointer(undefined)}
        onWheel={onWheel}
        onKeyDown={(event) => actOnKey(event, navigation)}
      >
        <Unrecorded
          scale={scale}
          height={height}
          fromMs={0}
          toMs={completeFromMs}
          text={t('partly forgotten')}
        />
        <Unrecorded
          scale={scale}
          height={height}
          fromMs={timeMs}
          toMs={frontierMs}
          text={t('rewound')}
        />
        <Ruler scale={scale} height={height} />
        {lanes.map((lane, index) => (
          <Lane key={`${lane.kind} ${lane.name}`} lane={lane} index={index} scale={scale} />
        ))}
        <path class="now" d={`M${scale.clampedX(timeMs)} 0V${height}`} />
        <path class="keyboard-cursor" d={`M${width / 2} 0V${height}`} />
        {pointer && <path class="pointer" d={`M${pointer.x} 0V${height}`} />}
        {journey && <Way journey={journey} lanes={lanes} scale={scale} />}
      </svg>
      {pointer && (
        <Tip at={pointer} scale={scale} hit={hitAt(lanes, scale, pointer.x, pointer.y)} />
      )}
    </>
  );
}

function Tip({ at, scale, hit }: { at: Point; scale: Scale; hit: Hit | undefined }): VNode {
  const side =
    at.x < scale.width / 2 ? { left: `${at.x}px` } : { right: `${scale.width - at.x}px` };
  const isByte = hit?.lane.kind === 'rx';
  return (
    <div class="tip" style={{ top: `${at.y}px`, ...side }}>
      {hit && (
        <div>
          <strong>{laneTitle(hit.lane)}</strong> {describeSpan(hit.span)}
        </div>
      )}
      <div>
        {formatTime(hit ? hit.span.startMs : scale.time(at.x))}
        {hit && ` · ${formatDuration(hit.span.endMs - hit.span.startMs)}`}
      </div>
      <div class="dim">{isByte ? t('Click to trace this byte') : t('Click to rewind here')}</div>
    </div>
  );
}
