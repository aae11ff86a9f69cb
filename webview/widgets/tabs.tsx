import type { VNode } from 'preact';
import { t } from '../l10n';
import { Icon } from './basics';

export interface Tab {
  id: string;
  title: string;
  icon: string;
}

interface TabsProps {
  tabs: readonly Tab[];
  selected: string;
  onSelect(id: string): void;
  badges: Record<string, number>;
}

export function Tabs({ tabs, selected, onSelect, badges }: TabsProps): VNode {
  const index = tabs.findIndex((tab) => tab.id === selected);
  const onKeyDown = (event: KeyboardEvent): void => {
    const targets: Record<string, number> = {
      ArrowLeft: index - 1,
      ArrowRight: (index + 1) % tabs.length,
      Home: 0,
      End: -1,
    };
    const target = event.key in targets ? tabs.at(targets[event.key]) : undefined;
    if (target) {
      event.preventDefault();
      onSelect(target.id);
      document.getElementById(`tab-${target.id}`)?.focus();
    }
  };
  return (
    <div class="tabs" role="tablist" aria-label={t('Views')} onKeyDown={onKeyDown}>
      {tabs.map(({ id, title, icon }) => (
        <button
          key={id}
          id={`tab-${id}`}
          role="tab"
          title={title}
          aria-label={badges[id] > 0 ? `${title}, ${badges[id]}` : title}
          aria-selected={id === selected}
          aria-controls="tab-content"
          tabIndex={id === selected ? 0 : -1}
          onClick={() => onSelect(id)}
        >
          <Icon name={icon} />
          <span class="tab-title">{title}</span>
          {badges[id] > 0 && <span class="badge">{badges[id]}</span>}
        </button>
      ))}
    </div>
  );
}
