import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { post } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { IconButton } from '../widgets/basics';
import { JourneyStages, JourneyTitle } from './journey';

/** Shows the byte that Follow Byte is on, above every tab. */
export function FollowStrip(): VNode | null {
  const { follow, ended } = useRun();
  const { armed, journey } = follow;
  // Closing it holds until the follower has news.
  const news = JSON.stringify([armed, journey?.id, journey?.stages.length, journey?.loss?.kind]);
  const [dismissed, dismiss] = useState<string>();
  if ((!armed && !journey) || dismissed === news) {
    return null;
  }
  const isOver = journey?.loss !== undefined || journey?.stages.at(-1)?.stage === 'read';
  return (
    <section class="journey" aria-label={t('Follow Byte')}>
      <div class="journey-head">
        {journey ? (
          <JourneyTitle journey={journey} />
        ) : (
          <span class="grow">{t('Waiting for a byte. Type into a serial terminal.')}</span>
        )}
        {journey && (
          <button
            class="primary"
            aria-disabled={ended || armed}
            onClick={() => !ended && !armed && post({ type: 'nextStage' })}
          >
            {isOver ? t('Next Byte') : t('Next Stage')}
          </button>
        )}
        <IconButton icon="close" label={t('Close')} onClick={() => dismiss(news)} />
      </div>
      <div aria-live="polite">
        <JourneyStages journey={journey} />
      </div>
    </section>
  );
}
