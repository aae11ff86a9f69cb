import './timeline.css';
import type { RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TimelineView } from '../../runtime/protocol/trace';
import { JourneyStages, JourneyTitle } from '../follow/journey';
import { formatDuration } from '../format';
import { post } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { classes, IconButton, Pending } from '../widgets/basics';
import { laneTitle } from './drawing';
import { Graph } from './graph';
import { type Navigation, useNavigation } from './navigation';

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

export function TimelineTab(): VNode {
  const { timeline, follow } = useRun();
  const plot = useRef<HTMLDivElement>(null);
  const navigation = useNavigation(useWidth(plot));
  const journey = timeline?.journey;
  return (
    <>
      <Toolbar navigation={navigation} />
      <div class="scroll">
        <div class="timeline">
          <LaneTitles timeline={timeline} />
          <div class="plot" ref={plot}>
            {timeline && <Graph timeline={timeline} navigation={navigation} />}
          </div>
        </div>
        {!timeline && <Pending />}
        {journey && journey.id !== follow.journey?.id && (
          <section class="journey" aria-label={t('The traced byte')} aria-live="polite">
            <div class="journey-head">
              <JourneyTitle journey={journey} />
              <IconButton icon="close" label={t('Close')} onClick={navigation.keepUp} />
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

function Toolbar({ navigation }: { navigation: Navigation }): VNode {
  const { scale, isLive, zoomIn, zoomOut, showAll, keepUp, stepByte } = navigation;
  const { timeline, ended } = useRun();
  const noBytes = ended || !timeline?.bytesReceived;
  return (
    <div class="toolbar">
      <IconButton icon="zoom-in" label={t('Zoom in')} onClick={zoomIn} />
      <IconButton icon="zoom-out" label={t('Zoom out')} onClick={zoomOut} />
      <IconButton icon="screen-full" label={t('Show the whole run')} onClick={showAll} />
      <IconButton
        icon="debug-continue"
        label={t('Keep up with the present')}
        pressed={isLive}
        onClick={keepUp}
      />
      <span class="dim clip grow">{formatDuration(scale.range.spanMs)}</span>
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
