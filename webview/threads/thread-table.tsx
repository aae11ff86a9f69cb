import type { VNode } from 'preact';
import type { ThreadInfo, ThreadWait } from '../../runtime/protocol/kernel';
import { formatShare } from '../format';
import { t } from '../l10n';
import { useRun } from '../run';
import { Changed, Meter, SourceLink } from '../widgets/basics';

const STACK_NEARLY_FULL = 0.85;

export function ThreadTable({ threads }: { threads: ThreadInfo[] }): VNode {
  const { cpu } = useRun();
  const shareOf = ({ address }: ThreadInfo): number =>
    cpu?.threads.find((thread) => thread.address === address)?.share ?? 0;
  return (
    <table class="threads" aria-label={t('Threads')}>
      <thead>
        <tr>
          <th>{t('Name')}</th>
          <th class="number" title={t('Priority: a lower number runs first')}>
            {t('Pri')}
          </th>
          <th class="fill">{t('State')}</th>
          <th class="number" title={t('The most of its stack that the thread has used')}>
            {t('Stack peak')}
          </th>
          <th class="number" title={t('Share of the last second or two')}>
            CPU
          </th>
        </tr>
      </thead>
      <tbody>
        {threads
          .toSorted((left, right) => left.priority - right.priority)
          .map((thread) => (
            <ThreadRow key={thread.address} thread={thread} share={shareOf(thread)} />
          ))}
        <tr class="dim">
          <th scope="row" colSpan={4}>
            {t('Interrupts')}
          </th>
          <td class="number">{formatShare(cpu?.handlers ?? 0)}</td>
        </tr>
      </tbody>
    </table>
  );
}

function describeWait({ kind, name, ticksLeft }: ThreadWait): string {
  const what = name === undefined ? t(kind) : `${t(kind)} ${name}`;
  return ticksLeft === undefined ? what : `${what}, ${t('{0} ticks left', ticksLeft)}`;
}

function ThreadRow({ thread, share }: { thread: ThreadInfo; share: number }): VNode {
  const { name, entry, priority, state, waitsOn, stack, error, errorName } = thread;
  const stackUse = t('{0} of {1} bytes', stack.mostUsed, stack.size);
  return (
    <tr>
      <th scope="row">
        <SourceLink to={entry ?? {}}>{name}</SourceLink>
      </th>
      <td class="number">
        <Changed value={priority} />
      </td>
      <td title={error === 0 ? undefined : `errno ${errorName ?? error}`}>
        <span class="nowrap">
          <span class={`state-dot ${state}`} /> <Changed value={t(state)} />
        </span>{' '}
        {waitsOn && waitsOn.kind !== 'suspend' && (
          <span class="dim wait">{describeWait(waitsOn)}</span>
        )}
      </td>
      <td class="number" title={stackUse}>
        <span class="dim when-wide">
          {stack.mostUsed} / {stack.size}
        </span>{' '}
        <Meter
          label={stackUse}
          value={stack.mostUsed}
          max={stack.size}
          warnAt={STACK_NEARLY_FULL}
        />{' '}
        <span class="percent">
          <Changed value={`${Math.floor((100 * stack.mostUsed) / Math.max(1, stack.size))}%`} />
        </span>
      </td>
      <td class="number">{formatShare(share)}</td>
    </tr>
  );
}
