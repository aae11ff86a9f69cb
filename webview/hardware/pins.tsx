import './hardware.css';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { PinView } from '../../runtime/protocol/hardware';
import { post, useWatch } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';
import { Changed, classes, IconButton, Pending } from '../widgets/basics';
import { Outline, Section, useFolding } from '../widgets/outline';

/** `PA9` is pin 9 of port `A`. */
const portOf = (pin: PinView): string => pin.name[1];
const numberOf = (pin: PinView): string => pin.name.slice(2);

/** Pins float as inputs from reset, until the firmware or the user does something with them. */
function isInUse({ mode, driven, signal }: PinView): boolean {
  return mode !== 'input' || driven !== undefined || signal !== undefined;
}

function drive(pin: PinView, level: 0 | 1 | null): void {
  post({ type: 'drivePin', pin: pin.name, level });
}

export function PinsTab(): VNode {
  useWatch({ pins: true });
  const folding = useFolding('pins');
  const { pins } = useRun();
  if (!pins) {
    return <Pending />;
  }
  return (
    <>
      <p class="hint">
        {t('Click a pin to drive it to the other level, as a button or a sensor would.')}
      </p>
      <Outline label={t('Pins')}>
        {[...new Set(pins.map(portOf))].map((port) => {
          const ofPort = pins.filter((pin) => portOf(pin) === port);
          const inUse = ofPort.filter(isInUse);
          return (
            <Section key={port} id={port} title={`GPIO${port}`} folding={folding}>
              <PinGrid label={`GPIO${port}`} pins={ofPort} />
              {inUse.length > 0 && <PinTable label={`GPIO${port}`} pins={inUse} />}
            </Section>
          );
        })}
      </Outline>
    </>
  );
}

interface PinsProps {
  label: string;
  pins: PinView[];
}

function PinGrid({ label, pins }: PinsProps): VNode {
  const { ended } = useRun();
  // The port is one stop for the Tab key; the arrows move inside it.
  const [focused, setFocused] = useState(0);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) {
      const tiles = (event.currentTarget as HTMLElement).querySelectorAll('button');
      tiles[(focused + step + pins.length) % pins.length].focus();
    }
  };
  return (
    <div class="pin-grid" role="toolbar" aria-label={label} onKeyDown={onKeyDown}>
      {pins.map((pin, index) => (
        <button
          key={pin.name}
          class={classes('pin', isInUse(pin) && 'in-use', pin.driven !== undefined && 'driven')}
          title={`${pin.name} · ${t(pin.mode)} · ${pin.high ? t('high') : t('low')}`}
          aria-label={`${pin.name}, ${t(pin.mode)}`}
          aria-pressed={pin.high}
          tabIndex={index === focused ? 0 : -1}
          disabled={ended}
          onFocus={() => setFocused(index)}
          onClick={() => drive(pin, (pin.driven ?? pin.high) ? 0 : 1)}
        >
          {numberOf(pin)}
        </button>
      ))}
    </div>
  );
}

function PinTable({ label, pins }: PinsProps): VNode {
  const { ended } = useRun();
  return (
    <table class="pins" aria-label={label}>
      <tbody>
        {pins.map((pin) => (
          <tr key={pin.name}>
            <th scope="row" class="code">
              {pin.name}
            </th>
            <td class="nowrap level">
              <span class={classes('state-dot', pin.high && 'running')} />{' '}
              <Changed value={pin.high ? t('high') : t('low')} />
            </td>
            <td class="fill">
              {pin.signal} <span class="dim">{t(pin.mode)}</span>
              {pin.driven !== undefined && ` · ${pin.driven ? t('driven high') : t('driven low')}`}
            </td>
            <td>
              {pin.driven !== undefined && (
                <IconButton
                  icon="debug-disconnect"
                  label={t('Let go of {0}', pin.name)}
                  disabled={ended}
                  onClick={() => drive(pin, null)}
                />
              )}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
