import './timeline.css';
import type { RefObject, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ByteJourney, TimelineView } from '../../runtime/protocol/trace';
import { JourneyStages, JourneyTitle } from '../follow/journey';
import { formatDuration } from '../format';
import { post, useWatch } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { classes, IconButton, Pending } from '../widgets/basics';
import { laneTitle } from './drawing';
import { type Hit, Scale } from './geometry';
import { Graph } from './graph';
import { fit, pan, rangeOf, type TimeWindow, zoom } from './window';

const FIRST_WINDOW: TimeWindow = { spanMs: 5000 };
const ZOOM_STEP = 2;
const PAN_STEP = 0.1;

function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(1);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setWidth(Math.max(1, Math.floor(contentRect.width))),
    );
    if (element.current) {
      observer.observe(element.current);
    }
    return () => observer.disconnect();
  }, [element]);
  return width;
}

function windowAround({ startedMs, arrivedMs, stages, loss }: ByteJourney): TimeWindow {
  return fit(startedMs, Math.max(stages.at(-1)?.timeMs ?? arrivedMs, loss?.timeMs ?? 0));
}

export function TimelineTab(): VNode {
  const { timeline, timeMs, frontierMs, follow, ended } = useRun();
  const [window, setWindow] = useState(FIRST_WINDOW);
  const [pickedByte, pickByte] = useState<number>();
  const plot = useRef<HTMLDivElement>(null);
  const scale = new Scale(rangeOf(window, timeMs), useWidth(plot));
  useWatch({ timeline: { ...window, columns: scale.width, byte: pickedByte } });

  // The window goes to a byte when it is picked, and with each stage that Follow Byte stops at.
  const journey = timeline?.journey;
  const followedStages = journey?.id === follow.journey?.id ? journey?.stages.length : undefined;
  useEffect(() => journey && setWindow(windowAround(journey)), [journey?.id, followedStages]);
  useEffect(() => pickByte(undefined), [follow.journey?.id]);

  const zoomBy = (factor: number): void => {
    const zoomed = zoom(scale.range, factor, 1 / 2, frontierMs);
    setWindow(window.endMs === undefined ? { spanMs: zoomed.spanMs } : zoomed);
  };
  const showAll = (): void => setWindow(fit(0, frontierMs));
  const keepUp = (): void => {
    pickByte(undefined);
    setWindow({ spanMs: pickedByte === undefined ? window.spanMs : FIRST_WINDOW.spanMs });
  };
  const stepByte = (step: 1 | -1): void => {
    const last = (timeline?.bytesReceived ?? 0) - 1;
    pickByte(journey ? Math.max(0, Math.min(last, journey.id + step)) : last);
  };
  const pick = (atMs: number, hit?: Hit): void => {
    if (hit?.span.byte !== undefined) {
      pickByte(hit.span.byte);
    } else if (!ended && atMs <= frontierMs) {
      setWindow(pan(scale.range, 0, frontierMs));
      // A thin span is entered at its start; in a wide one, the pointer says where.
      const isInside = !hit || (hit.span.startMs <= atMs && atMs <= hit.span.endMs);
      post({ type: 'rewind', target: isInside ? { timeMs: atMs } : { cycle: hit.span.cycle } });
    }
  };
  const keys: Record<string, (() => void) | undefined> = {
    ArrowLeft: () => setWindow(pan(scale.range, -PAN_STEP, frontierMs)),
    ArrowRight: () => setWindow(pan(scale.range, PAN_STEP, frontierMs)),
    '+': () => zoomBy(1 / ZOOM_STEP),
    '=': () => zoomBy(1 / ZOOM_STEP),
    '-': () => zoomBy(ZOOM_STEP),
    '[': () => stepByte(-1),
    ']': () => stepByte(1),
    Home: showAll,
    End: keepUp,
    Enter: () => pick(scale.time(scale.width / 2)),
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  };

  const noBytes = ended || !timeline?.bytesReceived;
  return (
    <>
      <div class="toolbar">
        <IconButton icon="zoom-in" label={t('Zoom in')} onClick={() => zoomBy(1 / ZOOM_STEP)} />
        <IconButton icon="zoom-out" label={t('Zoom out')} onClick={() => zoomBy(ZOOM_STEP)} />
        <IconButton icon="screen-full" label={t('Show the whole run')} onClick={showAll} />
        <IconButton
          icon="debug-continue"
          label={t('Keep up with the present')}
          pressed={window.endMs === undefined}
          onClick={keepUp}
        />
        <span class="dim clip grow">{formatDuration(window.spanMs)}</span>
        <IconButton
          icon="arrow-left"
          label={t('Trace the previous byte')}
          disabled={noBytes}
          onClick={() => stepByte(-1)}
        />
        <IconButton
          icon="arrow-right"
          label={t('Trace the next byte')}
          disabled={noBytes}
          onClick={() => stepByte(1)}
        />
        <IconButton
          icon="export"
          label={t('Export as Chrome trace, for Perfetto')}
          disabled={ended}
          onClick={() => post({ type: 'exportTrace' })}
        />
      </div>
      <div class="scroll">
        <div class="timeline">
          <LaneTitles timeline={timeline} />
          <div class="plot" ref={plot}>
            {timeline && (
              <Graph
                timeline={timeline}
                scale={scale}
                onMove={setWindow}
                onPick={pick}
                onKeyDown={onKeyDown}
              />
            )}
          </div>
        </div>
        {!timeline && <Pending />}
        {journey && journey.id !== follow.journey?.id && (
          <section class="journey" aria-label={t('The traced byte')} aria-live="polite">
            <div class="journey-head">
              <JourneyTitle journey={journey} />
              <IconButton icon="close" label={t('Close')} onClick={keepUp} />
            </div>
            <JourneyStages journey={journey} />
          </section>
        )}
        <p class="hint">
          {t(
            'Drag to pan and Ctrl+scroll to zoom. Click to rewind there, or on an RX byte to trace it.',
          )}
        </p>
        <p class="hint" id="timeline-keys">
          {t('Keys: arrows pan, + and - zoom, [ and ] pick a byte, Enter rewinds to the middle.')}
        </p>
      </div>
    </>
  );
}

function LaneTitles({ timeline }: { timeline: TimelineView | undefined }): VNode {
  return (
    <ul class="lane-titles" aria-label={t('Lanes')}>
      {timeline?.lanes.map((lane) => {
        const title = laneTitle(lane);
        const count = lane.spans.reduce((sum, span) => sum + span.count, 0);
        return (
          <li
            key={`${lane.kind} ${title}`}
            class={classes('clip', lane.kind)}
            title={`${title} · ${t('{0} times', count)}`}
          >
            {title}
          </li>
        );
      })}
    </ul>
  );
}
