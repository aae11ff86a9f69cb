import { Command, Option } from 'commander';
import { version } from '../../package.json';
import { OPTIMISATIONS } from '../build/types';
import type { BuildFlags } from './build';
import type { RunFlags } from './run-plan';
import type { TestFlags } from './test';

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

// Each command's code is loaded when it is chosen, so that `run` starts quickly.

function declareRun(command: Command): void {
  command
    .description("Boot an image. Standard output and input are the firmware's console.")
    .argument('[image]', 'an ELF, AXF, HEX or BIN file (default: the bundled demo)')
    .option('--board <chip|file>', 'a chip such as stm32f103c8, or a board file')
    .option('--for <time>', 'how much virtual time to run, such as 500ms or 2s')
    .option('--console <port>', "the console port (default: the firmware's own)")
    .option('--report <file>', 'write the final state as JSON')
    .option('--no-checks', 'turn all driver checks off')
    .option('--disable-check <rule>', 'turn one check off', collect)
    .option('--send <port@time:text>', 'put bytes on a line, back to back', collect)
    .option('--type <port@time:text>', 'the same, with 20 ms between bytes', collect)
    .option('--inject <kind@time[:key=value,...]>', 'inject a fault', collect)
    .option('--tcp <port[:number]>', 'expose a serial port as a TCP socket on loopback', collect)
    .option('--trace <file>', 'write the timeline as Chrome trace JSON')
    .addOption(new Option('--speed <speed>', 'the pace').choices(['realtime', 'max']))
    .action(async (image: string | undefined, flags: RunFlags) => {
      const { runCommand } = await import('./run');
      process.exitCode = await runCommand(image, flags);
    });
}

function declareBuild(command: Command): void {
  const levels = OPTIMISATIONS.map((level) => level.slice(1));
  command
    .description('Compile C files and link them with the bundled firmware.')
    .argument('<source...>', 'C files; one named like a bundled file replaces it')
    .requiredOption('-o, --output <file>', 'the ELF to write')
    .addOption(new Option('-O <level>', 'optimisation').choices(levels).default('0'))
    .option('-D <name[=value]>', 'define a macro', collect)
    .option('-I <folder>', 'add a folder of headers', collect)
    .option('--toolchain <path>', 'arm-none-eabi-gcc or its folder (default: search for it)')
    .action(async (sources: string[], flags: BuildFlags) => {
      const { buildCommand } = await import('./build');
      process.exitCode = await buildCommand(sources, flags);
    });
}

function declareTest(command: Command): void {
  command
    .description('Run scenarios (*.rtlab.yaml).')
    .argument('[scenario|folder...]', 'folders are searched through (default: this one)')
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--lcov <file>', 'write line coverage of the C sources as lcov')
    .option('--toolchain <path>', 'arm-none-eabi-gcc or its folder (default: search for it)')
    .action(async (paths: string[], flags: TestFlags) => {
      const { testCommand } = await import('./test');
      process.exitCode = await testCommand(paths, flags);
    });
}

function declareDap(command: Command): void {
  command.description('Serve the Debug Adapter on standard input and output.').action(async () => {
    const { serveStdio } = await import('../debug/stdio');
    await serveStdio();
  });
}

export function createProgram(): Command {
  const program = new Command('rtlab')
    .description('Run, test and debug RT-Thread drivers on an emulated STM32F103.')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'rtlab:')) });
  declareRun(program.command('run'));
  declareBuild(program.command('build'));
  declareTest(program.command('test'));
  declareDap(program.command('dap'));
  return program;
}
