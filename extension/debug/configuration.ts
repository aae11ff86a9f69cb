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

/** The project files of scons, Keil and RT-Thread Studio. */
const OWN_BUILD_FILES = '**/{SConstruct,*.uvproj,*.uvprojx,.cproject}';

async function imageConfigurations(folder: Folder): Promise<Configuration[]> {
  return (await findImages(folder)).map((image) => {
    const name = vscode.workspace.asRelativePath(image, false);
    return { ...imageConfiguration(folder ? `\${workspaceFolder}/${name}` : image.fsPath), name };
  });
}

async function suggestConfigurations(folder: Folder): Promise<Configuration[]> {
  const openFile = {
    ...demoConfiguration(),
    name: vscode.l10n.t('Build and debug the open C file'),
    sources: ['${file}'],
  };
  return [...(await imageConfigurations(folder)), openFile, demoConfiguration()];
}

async function pickImageOr(
  other: Configuration,
  folder: Folder,
): Promise<Configuration | undefined> {
  const images = await imageConfigurations(folder);
  if (images.length === 0) {
    return other;
  }
  const items = [...images, other].map((configuration) => ({
    label: configuration.name,
    configuration,
  }));
  const placeHolder = vscode.l10n.t('Choose the firmware to debug');
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.configuration;
}

async function hasOwnBuild(): Promise<boolean> {
  return (await vscode.workspace.findFiles(OWN_BUILD_FILES, '**/node_modules', 1)).length > 0;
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
    const configuration = file && configurationFor(file);
    if (!configuration) {
      return pickImageOr(demoConfiguration(), folder);
    }
    // In a whole RT-Thread project, the open file is more likely a part of that project's image.
    const inDoubt = configuration.sources !== undefined && (await hasOwnBuild());
    return inDoubt ? pickImageOr(configuration, folder) : configuration;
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
