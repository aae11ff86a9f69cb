import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { CodeLocation } from '../../runtime/protocol/kernel';
import { fileName } from '../format';
import { post } from '../host';
import { t } from '../l10n';
import { useRun } from '../run';

interface Parent {
  children?: ComponentChildren;
}

export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

/** A codicon. It is decoration: the words beside it carry the meaning. */
export function Icon({ name, tone }: { name: string; tone?: 'warning' | 'error' | 'good' }): VNode {
  return <span class={classes('codicon', `codicon-${name}`, tone)} aria-hidden="true" />;
}

interface IconButtonProps {
  icon: string;
  label: string;
  onClick(): void;
  disabled?: boolean;
  pressed?: boolean;
}

export function IconButton({ icon, label, onClick, disabled, pressed }: IconButtonProps): VNode {
  return (
    <button
      class="icon-button"
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}

export function Empty({ icon, title, children }: Parent & { icon: string; title: string }): VNode {
  return (
    <div class="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Shown until the part that a tab has asked for arrives. */
export function Pending(): VNode | null {
  const { ended } = useRun();
  return ended ? (
    <Empty icon="debug-stop" title={t('The run has ended')}>
      <p>{t('Start it again to see this view.')}</p>
    </Empty>
  ) : null;
}

interface FilterProps extends Parent {
  label: string;
  value: string;
  onChange(value: string): void;
}

export function FilterBar({ label, value, onChange, children }: FilterProps): VNode {
  return (
    <div class="toolbar">
      <input
        class="grow"
        type="search"
        placeholder={label}
        aria-label={label}
        spellcheck={false}
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
      {children}
    </div>
  );
}

export function NoMatch({ filter, onClear }: { filter: string; onClear(): void }): VNode {
  return (
    <Empty icon="search" title={t('Nothing matches “{0}”', filter)}>
      <button class="link" onClick={onClear}>
        {t('Clear the filter')}
      </button>
    </Empty>
  );
}

/** Whether a value differs from what it was at the position shown before this one. */
export function useChanged(value: unknown): boolean {
  const { cycle } = useRun();
  const seen = useRef({ value, changedAt: NaN });
  if (seen.current.value !== value) {
    seen.current = { value, changedAt: cycle };
  } else if (seen.current.changedAt !== cycle) {
    seen.current.changedAt = NaN;
  }
  return seen.current.changedAt === cycle;
}

/** Marks what changed: it fades while the firmware runs, and stays while it is paused. */
export function Changed({ value, children }: Parent & { value: string | number }): VNode {
  const changed = useChanged(value);
  return <span class={classes('changeable', changed && 'changed')}>{children ?? value}</span>;
}

export function Chips({ names }: { names: readonly string[] }): VNode {
  return (
    <span class="chips">
      {names.map((name) => (
        <span key={name} class="chip">
          {name}
        </span>
      ))}
    </span>
  );
}

interface MeterProps {
  label: string;
  value: number;
  max: number;
  /** The share from which it is drawn as a warning. */
  warnAt?: number;
}

export function Meter({ label, value, max, warnAt = Infinity }: MeterProps): VNode {
  const share = max > 0 ? Math.min(1, value / max) : 0;
  return (
    <span
      class={classes('meter', share >= warnAt && 'high')}
      role="meter"
      aria-label={label}
      aria-valuenow={value}
      aria-valuemin={0}
      aria-valuemax={max}
    >
      <span style={{ width: `${Math.ceil(share * 100)}%` }} />
    </span>
  );
}

type Place = Pick<CodeLocation, 'path' | 'line'>;

export function placeOf({ path, line }: Place): string {
  return path === undefined ? '' : `${fileName(path)}:${line ?? 1}`;
}

/** Opens a line of source. Without debug information it is plain text. */
export function SourceLink({ to, children }: Parent & { to: Place }): VNode {
  const { path, line = 1 } = to;
  if (path === undefined) {
    return <span class="code">{children}</span>;
  }
  return (
    <button
      class="link code"
      title={`${path}:${line}`}
      onClick={() => post({ type: 'openSource', path, line })}
    >
      {children ?? placeOf(to)}
    </button>
  );
}

export function FunctionLink({ to }: { to?: CodeLocation }): VNode {
  return to ? <SourceLink to={to}>{to.name}</SourceLink> : <span class="dim">{t('none')}</span>;
}

/** One term of a `<dl class="properties">`. */
export function Property({ name, children }: Parent & { name: string }): VNode {
  return (
    <>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </>
  );
}
