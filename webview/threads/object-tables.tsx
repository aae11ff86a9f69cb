import type { VNode } from 'preact';
import type { IpcInfo, TimerInfo } from '../../runtime/protocol/kernel';
import { hex } from '../format';
import { t } from '../l10n';
import { Changed, FunctionLink } from '../widgets/basics';

function describeValue({ kind, value, capacity, owner }: IpcInfo): string {
  if (kind === 'event') {
    return hex(value);
  }
  if (kind === 'mutex') {
    return owner === undefined
      ? t('free')
      : t('held by {0}', value > 1 ? `${owner} ×${value}` : owner);
  }
  const amount = capacity === undefined ? String(value) : `${value} / ${capacity}`;
  return kind === 'memory pool' ? t('{0} free', amount) : amount;
}

export function IpcTable({ objects }: { objects: IpcInfo[] }): VNode {
  return (
    <table aria-label="IPC">
      <thead>
        <tr>
          <th>{t('Name')}</th>
          <th>{t('Kind')}</th>
          <th>{t('Value')}</th>
          <th class="fill">{t('Waiters')}</th>
        </tr>
      </thead>
      <tbody>
        {objects.map((object) => (
          <tr key={object.address}>
            <th scope="row" class="code">
              {object.name}
            </th>
            <td class="dim nowrap">{t(object.kind)}</td>
            <td class="nowrap">
              <Changed value={describeValue(object)} />
            </td>
            <td>
              <Changed value={object.waiters.join(', ')} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function TimerTable({ timers }: { timers: TimerInfo[] }): VNode {
  return (
    <table aria-label={t('Timers')}>
      <thead>
        <tr>
          <th>{t('Name')}</th>
          <th>{t('Ticks')}</th>
          <th>{t('State')}</th>
          <th class="fill">{t('Callback')}</th>
        </tr>
      </thead>
      <tbody>
        {timers.map(({ address, name, periodic, periodTicks, active, ticksLeft, callback }) => (
          <tr key={address}>
            <th scope="row" class="code">
              {name}
            </th>
            <td class="nowrap">{t(periodic ? 'every {0}' : 'after {0}', periodTicks)}</td>
            <td class="dim nowrap">
              {active ? t('{0} ticks left', ticksLeft ?? 0) : t('stopped')}
            </td>
            <td>
              <FunctionLink to={callback} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
