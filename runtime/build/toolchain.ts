import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { UserError } from '../support/errors';

const COMPILER = 'arm-none-eabi-gcc';

const INSTALL_HINTS: Partial<Record<NodeJS.Platform, string>> = {
  win32: 'winget install Arm.GnuArmEmbeddedToolchain',
  darwin: 'brew install --cask gcc-arm-embedded',
};
const DEBIAN_HINT = 'sudo apt install gcc-arm-none-eabi libnewlib-arm-none-eabi';

const STUDIO_PACKAGES = 'repo/Extract/ToolChain_Support_Packages/ARM/*/*/bin';
const ENV_TOOLS = 'tools/gnu_gcc/arm_gcc/*/bin';

export interface SearchContext {
  env: NodeJS.ProcessEnv;
  platform: NodeJS.Platform;
  home: string;
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Highest version first. */
function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort((left, right) =>
      right.localeCompare(left, 'en', { numeric: true }),
    );
  } catch {
    return [];
  }
}

/** The folders under `root` that fit a pattern, whose parts may end in `*`. */
function expand(root: string | undefined, pattern: string): string[] {
  let folders = root ? [root] : [];
  for (const part of pattern.split('/')) {
    folders = folders.flatMap((folder) => {
      const names = part.endsWith('*')
        ? entriesOf(folder).filter((name) => name.startsWith(part.slice(0, -1)))
        : [part];
      return names.map((name) => path.join(folder, name));
    });
  }
  return folders;
}

/** Where RT-Thread Env, RT-Thread Studio and Arm's installers put the compiler. */
function usualFolders({ env, platform, home }: SearchContext): string[] {
  const drives = platform === 'win32' ? ['C:\\', 'D:\\', 'E:\\'] : [];
  return [
    ...expand(env.ENV_ROOT, ENV_TOOLS),
    ...expand(home, `.env/${ENV_TOOLS}`),
    ...[home, ...drives].flatMap((root) => [
      ...expand(root, `env*/${ENV_TOOLS}`),
      ...expand(root, `RT-ThreadStudio/${STUDIO_PACKAGES}`),
      ...expand(root, `RT-ThreadStudio/platform/env_released/env/${ENV_TOOLS}`),
    ]),
    ...[env['ProgramFiles(x86)'], env.ProgramFiles].flatMap((root) => [
      ...expand(root, 'Arm GNU Toolchain*/*/bin'),
      ...expand(root, 'GNU Arm Embedded Toolchain/*/bin'),
      ...expand(root, 'GNU Tools*/*/bin'),
    ]),
    ...(platform === 'darwin'
      ? expand('/Applications/ArmGNUToolchain', '*/arm-none-eabi/bin')
      : []),
    ...(platform === 'linux' ? expand('/opt', 'gcc-arm-none-eabi*/bin') : []),
  ];
}

function unquote(folder: string): string {
  return folder.replace(/^"(.*)"$/, '$1');
}

/** The path of the compiler: from the setting, PATH, RTT_EXEC_PATH or a usual folder. */
export function findCompiler(
  setting?: string,
  context: SearchContext = { env: process.env, platform: process.platform, home: homedir() },
): string {
  const name = context.platform === 'win32' ? `${COMPILER}.exe` : COMPILER;
  const within = (folders: string[]): string | undefined =>
    folders.map((folder) => path.join(folder, name)).find(isFile);

  if (setting) {
    const place = path.resolve(unquote(setting));
    const found = isFile(place) ? place : within([place, path.join(place, 'bin')]);
    if (!found) {
      throw new UserError(`The toolchain path is set to ${setting}, but ${name} is not there.`);
    }
    return found;
  }

  const { PATH = '', RTT_EXEC_PATH = '' } = context.env;
  const listed = [...PATH.split(path.delimiter), RTT_EXEC_PATH].map(unquote);
  // A relative entry would run a program from whichever project is open.
  const found =
    within(listed.filter((folder) => path.isAbsolute(folder))) ?? within(usualFolders(context));
  if (!found) {
    throw new UserError(
      `Building C needs ${COMPILER}, which is not on PATH, in RTT_EXEC_PATH, or in the usual ` +
        'folders of RT-Thread Env and Studio. ' +
        `Install it with "${INSTALL_HINTS[context.platform] ?? DEBIAN_HINT}", or give its folder ` +
        'in RTT_EXEC_PATH, the setting rtlab.toolchainPath or the option --toolchain.',
    );
  }
  return found;
}
