import type { VNode } from 'preact';
import type { DeviceInfo, DeviceReference } from '../../runtime/protocol/kernel';
import type { DeviceBreakpoint } from '../../runtime/protocol/panel';
import type { PortTraffic } from '../../runtime/protocol/trace';
import { formatTime, hex } from '../format';
import { post } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { Changed, Chips, FunctionLink, Property, SourceLink } from '../widgets/basics';
import { CallForm } from './call-form';
import { Ring } from './ring';

const BREAKABLE: DeviceBreakpoint['operation'][] = ['open', 'read', 'write'];

export function useTraffic(device: DeviceInfo): PortTraffic | undefined {
  return useRun().traffic?.find(({ port }) => port === device.port);
}

export function lostBytes(traffic: PortTraffic | undefined): number {
  return traffic ? traffic.lost.overrun + traffic.lost.overwritten + traffic.lost.dropped : 0;
}

export function DeviceDetails({ device }: { device: DeviceInfo }): VNode {
  const traffic = useTraffic(device);
  const counts = traffic && <Traffic traffic={traffic} />;
  return (
    <div class="details device-details" role="group" aria-label={device.name}>
      {device.rx && <Ring ring={device.rx}>{counts}</Ring>}
      <dl class="properties">
        <Flags name="flag" value={device.flag} names={device.flagNames} />
        <Flags name="open_flag" value={device.openFlag} names={device.openFlagNames} />
        <Property name="ref_count">
          <Changed value={device.refCount} />
          <Holders references={device.references} />
        </Property>
        <Property name="rx_indicate">
          <Changed value={device.rxIndicate?.address ?? 0}>
            <FunctionLink to={device.rxIndicate} />
          </Changed>
        </Property>
        <Property name="tx_complete">
          <Changed value={device.txComplete?.address ?? 0}>
            <FunctionLink to={device.txComplete} />
          </Changed>
        </Property>
        <Operations device={device} />
        {!device.rx && counts}
        <BreakOn device={device.name} />
      </dl>
      <CallForm device={device} />
    </div>
  );
}

function Flags({ name, value, names }: { name: string; value: number; names: string[] }): VNode {
  return (
    <Property name={name}>
      <span class="code">
        <Changed value={hex(value, 4)} />
      </span>
      <Chips names={names} />
    </Property>
  );
}

function Holders({ references }: { references: DeviceReference[] }): VNode {
  return (
    <ul class="holders" aria-label={t('Held by')}>
      {references.map(({ holder, openedAt, oflagNames, timeMs }, index) => (
        <li key={index} title={t('Opened {0} at {1}', oflagNames.join(' | '), formatTime(timeMs))}>
          {holder} <span class="dim">·</span> <FunctionLink to={openedAt} />
        </li>
      ))}
    </ul>
  );
}

function Operations({ device }: { device: DeviceInfo }): VNode {
  const operations = Object.entries(device.operations);
  return (
    <Property name={t('Operations')}>
      {operations.length === 0 && <span class="dim">{t('none')}</span>}
      {operations.map(([operation, location]) => (
        <SourceLink key={operation} to={location}>
          <span title={location.name}>{operation}</span>
        </SourceLink>
      ))}
    </Property>
  );
}

function Traffic({ traffic }: { traffic: PortTraffic }): VNode {
  const { received, sent, lost } = traffic;
  const total = lostBytes(traffic);
  const causes = [
    lost.overrun > 0 && t('{0} overrun', lost.overrun),
    lost.overwritten > 0 && t('{0} overwritten', lost.overwritten),
    lost.dropped > 0 && t('{0} dropped', lost.dropped),
  ];
  return (
    <Property name={t('Bytes')}>
      <Changed value={t('{0} received', received)} />
      <Changed value={t('{0} sent', sent)} />
      <span class={total > 0 ? 'warning' : 'dim'}>
        <Changed value={total}>
          {total > 0 ? causes.filter(Boolean).join(', ') : t('{0} lost', 0)}
        </Changed>
      </span>
    </Property>
  );
}

function BreakOn({ device }: { device: string }): VNode {
  const { deviceBreakpoints = [], ended } = useRun();
  return (
    <Property name={t('Break on')}>
      {BREAKABLE.map((operation) => {
        const enabled = deviceBreakpoints.some(
          (other) => other.device === device && other.operation === operation,
        );
        const breakpoint = { device, operation };
        return (
          <button
            key={operation}
            class="toggle code"
            aria-label={t('Break on {0} of {1}', operation, device)}
            aria-pressed={enabled}
            disabled={ended}
            onClick={() => post({ type: 'setDeviceBreakpoint', breakpoint, enabled: !enabled })}
          >
            <span class="breakpoint-dot" /> {operation}
          </button>
        );
      })}
    </Property>
  );
}
