import path from 'node:path';
import * as vscode from 'vscode';
import { checksWithSettings, toolchainPath } from '../settings';
import { DEBUG_TYPE } from './runs';
import {
  activeFile,
  type Configuration,
  configurationFor,
  demoConfiguration,
  findImages,
  imageConfiguration,
  isBundledSource,
} from './targets';

type Folder = vscode.WorkspaceFolder | undefined;

async function suggestConfigurations(folder: Folder): Promise<Configuration[]> {
  const images = (await findImages(folder)).map((image) => {
    const relative = vscode.workspace.asRelativePath(image, false);
    return { ...imageConfiguration(`\${workspaceFolder}/${relative}`), name: relative };
  });
  const openFile = {
    ...demoConfiguration(),
    name: vscode.l10n.t('Build and debug the open C file'),
    sources: ['${file}'],
  };
  return [...images, openFile, demoConfiguration()];
}

async function pickImageOrDemo(folder: Folder): Promise<Configuration | undefined> {
  const suggested = await suggestConfigurations(folder);
  const items = suggested
    .filter((configuration) => !configuration.sources)
    .map((configuration) => ({ label: configuration.name, configuration }));
  const placeHolder = vscode.l10n.t('Choose the firmware to debug');
  const picked =
    items.length > 1 ? await vscode.window.showQuickPick(items, { placeHolder }) : items[0];
  return picked?.configuration;
}

class ConfigurationProvider implements vscode.DebugConfigurationProvider {
  private previous: Configuration | undefined;

  provideDebugConfigurations = suggestConfigurations;

  async resolveDebugConfiguration(
    folder: Folder,
    given: Configuration,
  ): Promise<Configuration | undefined> {
    // F5 with no launch.json gives an empty configuration.
    const chosen = given.request ? given : await this.guess(folder);
    this.previous = chosen ?? this.previous;
    return chosen && { ...given, ...chosen };
  }

  resolveDebugConfigurationWithSubstitutedVariables(
    folder: Folder,
    given: Configuration,
  ): Configuration {
    const folders = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
    const target = [given.program, given.scenario, given.sources].flat().find(Boolean);
    const cwd = folder?.uri.fsPath ?? (target ? path.dirname(target) : folders.at(0));
    return {
      // The Debug Console would cover the finsh terminal.
      internalConsoleOptions: 'neverOpen',
      cwd,
      sourceRoots: folders.length > 0 ? folders : undefined,
      toolchainPath: toolchainPath(folder),
      ...given,
      checks: checksWithSettings(given.checks, folder),
      terminals: true,
    };
  }

  private async guess(folder: Folder): Promise<Configuration | undefined> {
    const file = activeFile()?.fsPath;
    if (file && isBundledSource(file)) {
      return this.previous ?? demoConfiguration();
    }
    return (file && configurationFor(file)) || pickImageOrDemo(folder);
  }
}

export function registerConfigurations(): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, new ConfigurationProvider()),
    vscode.debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      { provideDebugConfigurations: suggestConfigurations },
      vscode.DebugConfigurationProviderTriggerKind.Dynamic,
    ),
  ];
}
