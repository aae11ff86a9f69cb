import './threads.css';
import type { VNode } from 'preact';
import type { HeapInfo } from '../../runtime/protocol/kernel';
import { formatSize } from '../format';
import { useWatch } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { Changed, Meter, Pending } from '../widgets/basics';
import { Damage, KernelEmpty } from '../widgets/kernel-notes';
import { Outline, Section, useFolding } from '../widgets/outline';
import { IpcTable, TimerTable } from './object-tables';
import { ThreadTable } from './thread-table';

const HEAP_NEARLY_FULL = 0.9;

export function ThreadsTab(): VNode {
  useWatch({ kernel: true });
  const folding = useFolding('threads');
  const { kernel } = useRun();
  if (!kernel) {
    return <Pending />;
  }
  const { threads, ipc, heap, empty } = kernel;
  // Each thread has a timer for its waits, of which its own row tells.
  const timers = kernel.timers.filter(
    ({ callback }) => !callback?.name.endsWith('_thread_timeout'),
  );
  if (threads.length === 0 && kernel.damage.length === 0) {
    const isUnreadable = empty?.kind === 'no-debug-info' || empty?.kind === 'no-kernel';
    return <KernelEmpty kind={isUnreadable ? empty.kind : 'not-started'} />;
  }
  return (
    <>
      <Damage kernel={kernel} />
      <Outline label={t('Threads')}>
        <Section id="threads" title={t('Threads')} count={threads.length} folding={folding}>
          <ThreadTable threads={threads} />
        </Section>
        {heap && (
          <Section id="heap" title={t('Heap')} folding={folding}>
            <Heap heap={heap} />
          </Section>
        )}
        {ipc.length > 0 && (
          <Section id="ipc" title="IPC" count={ipc.length} folding={folding}>
            <IpcTable objects={ipc} />
          </Section>
        )}
        {timers.length > 0 && (
          <Section id="timers" title={t('Timers')} count={timers.length} folding={folding}>
            <TimerTable timers={timers} />
          </Section>
        )}
      </Outline>
    </>
  );
}

function Heap({ heap }: { heap: HeapInfo }): VNode {
  const { total, used, mostUsed, blocks } = heap;
  return (
    <div class="heap">
      <Changed value={used}>
        <span title={t('{0} bytes', used)}>
          {total === undefined
            ? t('{0} used', formatSize(used))
            : t('{0} of {1} used', formatSize(used), formatSize(total))}
        </span>
      </Changed>
      <span class="dim">{t('peak {0}, blocks {1}', formatSize(mostUsed), blocks)}</span>
      {total !== undefined && (
        <Meter label={t('Heap')} value={used} max={total} warnAt={HEAP_NEARLY_FULL} />
      )}
    </div>
  );
}
