import { readFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { packagePath } from '../../runtime/support/files';
import { SCENARIO_FILES } from '../debug/targets';
import type { Schema, Suggestion } from './suggestions';

/** It reads the same schemas through `yamlValidation`, and then ours would only repeat it. */
const YAML_EXTENSION = 'redhat.vscode-yaml';
const PATTERNS = { scenario: SCENARIO_FILES, board: '**/{board,*.board}.yaml' };

function toItem({ kind, text, description }: Suggestion): vscode.CompletionItem {
  const { Property, Value } = vscode.CompletionItemKind;
  const item = new vscode.CompletionItem(text, kind === 'key' ? Property : Value);
  item.insertText = kind === 'key' ? `${text}: ` : text;
  item.detail = description;
  return item;
}

async function complete(
  schemaName: string,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.CompletionItem[]> {
  if (vscode.extensions.getExtension(YAML_EXTENSION)) {
    return [];
  }
  // Loading the YAML parser would slow activation.
  const { suggest } = await import('./suggestions');
  const file = packagePath('dist', 'schemas', `${schemaName}.schema.json`);
  const schema = JSON.parse(readFileSync(file, 'utf8')) as Schema;
  const text = document.getText();
  const offset = document.offsetAt(position);
  return suggest(schema, text.slice(0, offset), text.slice(offset)).map(toItem);
}

/** Completion in scenario and board files, from their JSON schemas. */
export function registerYamlCompletion(): vscode.Disposable[] {
  return Object.entries(PATTERNS).map(([schemaName, pattern]) =>
    vscode.languages.registerCompletionItemProvider(
      { pattern },
      { provideCompletionItems: (document, position) => complete(schemaName, document, position) },
    ),
  );
}
