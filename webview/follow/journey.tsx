import './follow.css';
import type { VNode } from 'preact';
import {
  type ByteJourney,
  type ByteLoss,
  type LossKind,
  type ReachedStage,
  type Stage,
  STAGES,
} from '../../runtime/protocol/trace';
import { describeByte, formatDuration } from '../format';
import { post } from '../host';
import { t, type Text } from '../l10n';
import { useRun } from '../run';
import { classes, Icon, placeOf, SourceLink } from '../widgets/basics';

export const STAGE_TITLES: Record<Stage, string> = {
  dma: 'DMA',
  isr: 'ISR',
  fifo: 'FIFO',
  rx_indicate: 'rx_indicate',
  read: 'read',
};

export const LOSS_TITLES: Record<LossKind, Text> = {
  overrun: 'Lost to an overrun',
  overwritten: 'Overwritten before it was read',
  dropped: 'Dropped',
  'no-callback': 'No callback announced it',
  'never-read': 'Never read',
};

/** When the last thing happened to a byte. */
export function latestMsOf({ arrivedMs, stages, loss }: ByteJourney): number {
  return Math.max(stages.at(-1)?.timeMs ?? arrivedMs, loss?.timeMs ?? 0);
}

export function JourneyTitle({ journey }: { journey: ByteJourney }): VNode {
  const { value, device, port, stages, arrivedMs } = journey;
  const read = stages.find(({ stage }) => stage === 'read');
  const total = read && t('read after {0}', formatDuration(read.timeMs - arrivedMs));
  return (
    <>
      <span class="code byte-value">{describeByte(value)}</span>
      <span class="dim clip grow">
        {[device ?? port.toUpperCase(), total].filter(Boolean).join(' · ')}
      </span>
    </>
  );
}

/** The stages of a byte's path, with the time that each took after the one before. */
export function JourneyStages({ journey }: { journey: ByteJourney | undefined }): VNode {
  const reached = journey?.stages ?? [];
  const path = STAGES[journey?.path ?? 'interrupt'];
  const latest = reached.at(-1);
  const ahead = journey?.loss ? t('not reached') : t('not yet');
  const passedUpTo = latest ? path.indexOf(latest.stage) : -1;
  return (
    <>
      <ol class="stages">
        {path.map((stage, position) => {
          const index = reached.findIndex((other) => other.stage === stage);
          if (!journey || index < 0) {
            const note = position < passedUpTo ? t('skipped') : ahead;
            return <StageAhead key={stage} stage={stage} note={note} />;
          }
          const sinceMs = index > 0 ? reached[index - 1].timeMs : journey.arrivedMs;
          const isLatest = reached[index] === latest;
          return (
            <StageDone key={stage} done={reached[index]} sinceMs={sinceMs} isLatest={isLatest} />
          );
        })}
      </ol>
      {journey?.loss && <Loss loss={journey.loss} />}
    </>
  );
}

function StageAhead({ stage, note }: { stage: Stage; note: string }): VNode {
  return (
    <li class="stage dim">
      <span class="stage-title">{STAGE_TITLES[stage]}</span>
      <span>{note}</span>
    </li>
  );
}

interface StageProps {
  done: ReachedStage;
  sinceMs: number;
  isLatest: boolean;
}

function StageDone({ done, sinceMs, isLatest }: StageProps): VNode {
  const { stage, context, location, timeMs, cycle, master } = done;
  const { ended } = useRun();
  return (
    <li class={classes('stage done', isLatest && 'latest')} aria-current={isLatest && 'step'}>
      <button
        class="stage-title"
        title={t('Rewind to this stage')}
        disabled={ended}
        onClick={() => post({ type: 'rewind', target: { cycle } })}
      >
        {STAGE_TITLES[stage]}
      </button>
      <span>+{formatDuration(timeMs - sinceMs)}</span>
      <span class="dim" title={master ?? context.name}>
        {master ?? context.name}
      </span>
      {master === undefined && (
        <SourceLink to={location}>
          <span title={`${location.name} ${placeOf(location)}`}>
            {location.name === context.name ? placeOf(location) : location.name}
          </span>
        </SourceLink>
      )}
    </li>
  );
}

function Loss({ loss }: { loss: ByteLoss }): VNode {
  return (
    <p class="loss">
      <Icon name="error" tone="error" /> <strong>{t(LOSS_TITLES[loss.kind])}</strong>
      {' · '}
      {loss.message} {loss.blamesCode && <SourceLink to={loss.location} />}
    </p>
  );
}
