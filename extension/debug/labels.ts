import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';

/** The adapter speaks English to every client. These are its labels that VS Code shows as its own. */
function translate(label: string): string {
  const labels = new Map([
    ['Faults', vscode.l10n.t('Faults')],
    ['Assertions', vscode.l10n.t('Assertions')],
    ['Driver findings', vscode.l10n.t('Driver findings')],
    ['Locals', vscode.l10n.t('Locals')],
    ['Statics', vscode.l10n.t('Statics')],
    ['CPU Registers', vscode.l10n.t('CPU Registers')],
    ['Peripherals', vscode.l10n.t('Peripherals')],
    ['Building the firmware', vscode.l10n.t('Building the firmware')],
  ]);
  return labels.get(label) ?? label;
}

export function translateResponse({ command, body }: DebugProtocol.Response): void {
  if (command === 'initialize') {
    for (const filter of body?.exceptionBreakpointFilters ?? []) {
      filter.label = translate(filter.label);
    }
  } else if (command === 'scopes') {
    for (const scope of body?.scopes ?? []) {
      scope.name = translate(scope.name);
    }
  }
}

export function translateEvent({ event, body }: DebugProtocol.Event): void {
  if (event === 'progressStart') {
    body.title = translate(body.title);
  }
}
