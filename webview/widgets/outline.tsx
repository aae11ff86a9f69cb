/** Nested rows that fold, with the keys of a tree view. */
import type { ComponentChildren, VNode } from 'preact';
import { useSaved } from '../host';
import { classes, Icon } from './basics';

/** Which rows are unfolded. Rows that the user has not touched take their default. */
export interface Folding {
  isOpen(key: string, byDefault: boolean): boolean;
  set(key: string, open: boolean): void;
}

export function useFolding(name: string): Folding {
  // Pairs, because keys hold names from the firmware, such as `constructor`.
  const [pairs, save] = useSaved<[string, boolean][]>(`folding.${name}`, []);
  const choices = new Map(pairs);
  return {
    isOpen: (key, byDefault) => choices.get(key) ?? byDefault,
    set: (key, open) => save([...new Map([...pairs, [key, open]])]),
  };
}

function rowFor(key: string, row: HTMLElement, rows: HTMLElement[]): HTMLElement | undefined {
  const index = rows.indexOf(row);
  switch (key) {
    case 'ArrowDown':
    case 'ArrowRight':
      return rows[index + 1];
    case 'ArrowUp':
      return rows[index - 1];
    case 'ArrowLeft':
      return rows.slice(0, index).findLast((other) => other.closest('li')?.contains(row));
    case 'Home':
      return rows[0];
    case 'End':
      return rows.at(-1);
    default:
      return undefined;
  }
}

function moveThroughRows(event: KeyboardEvent): void {
  const row = event.target as HTMLElement;
  const rows = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>('.row')];
  if (!rows.includes(row)) {
    return;
  }
  const toggleKey = row.ariaExpanded === 'true' ? 'ArrowLeft' : 'ArrowRight';
  const next = rowFor(event.key, row, rows);
  if (event.key === toggleKey) {
    event.preventDefault();
    row.click();
  } else if (next) {
    event.preventDefault();
    next.focus();
  }
}

export function Outline({
  label,
  children,
}: {
  label: string;
  children: ComponentChildren;
}): VNode {
  return (
    <ul class="outline scroll" aria-label={label} onKeyDown={moveThroughRows}>
      {children}
    </ul>
  );
}

interface BranchProps {
  /** What the row itself shows. */
  summary: ComponentChildren;
  open: boolean;
  onToggle(open: boolean): void;
  kind?: string;
  children: ComponentChildren;
  /** Branches that stay in sight when this one is folded. */
  attached?: ComponentChildren;
}

export function Branch({ summary, open, onToggle, kind, children, attached }: BranchProps): VNode {
  return (
    <li class={classes('branch', kind)}>
      <button class="row" aria-expanded={open} onClick={() => onToggle(!open)}>
        <Icon name={open ? 'chevron-down' : 'chevron-right'} />
        {summary}
      </button>
      {open && children}
      {attached}
    </li>
  );
}

interface SectionProps {
  id: string;
  title: string;
  count?: number;
  folding: Folding;
  children: ComponentChildren;
}

/** A branch at the top level, drawn as a heading and unfolded at first. */
export function Section({ id, title, count, folding, children }: SectionProps): VNode {
  const summary = (
    <>
      <span class="clip">{title}</span>
      <span class="dim count">{count}</span>
    </>
  );
  return (
    <Branch
      kind="section"
      summary={summary}
      open={folding.isOpen(id, true)}
      onToggle={(open) => folding.set(id, open)}
    >
      {children}
    </Branch>
  );
}
