import { version } from '../../package.json';
import { MODULE_HOST_ARGUMENT } from '../core/entry';
import { providerVersion } from '../install/mirror';
import { messageOf } from '../core/diagnostic';
import { hostModule } from '../handlers/worker/module-host';
import { binaries } from './binaries';
import { build } from './build/command';
import { check } from './check/command';
import { CliCommand, UsageError } from './command';
import { dev } from './dev/command';
import { discover } from './discover';
import { generate } from './generate';
import { install } from './install';
import { move } from './move';
import { newProject } from './new';

const COMMANDS = new Map<string, CliCommand>([
  ['install', install],
  ['binaries', binaries],
  ['check', check],
  ['move', move],
  ['generate', generate],
  ['discover', discover],
  ['new', newProject],
  ['dev', dev],
  ['build', build],
]);

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

const HELP = `Usage: cdktf-stateful COMMAND [OPTIONS]

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`).join('\n')}

  --help     Show this list. After a command, show the options of that command
  --version  Show the versions of the package and its provider

Exit codes: 0 for success, ${EXIT_FAILURE} for a failure, ${EXIT_USAGE} for a wrong command line.`;

async function main([name, ...args]: string[]): Promise<void> {
  const command = COMMANDS.get(name);
  try {
    if ([name, ...args].some((argument) => argument === '--help' || argument === '-h')) {
      console.log(command?.help ?? HELP);
    } else if (name === '--version') {
      console.log(`cdktf-stateful ${version} (provider ${providerVersion(__dirname)})`);
    } else if (command) {
      await command.run(args);
    } else {
      throw new UsageError(name ? `There is no command "${name}".` : 'Name a command.');
    }
  } catch (error) {
    const usage = isUsageError(error);
    console.error(`cdktf-stateful: ${messageOf(error)}${usage ? `\n\n${command?.help ?? HELP}` : ''}`);
    process.exitCode = usage ? EXIT_USAGE : EXIT_FAILURE;
  }
}

function isUsageError(error: unknown): boolean {
  return error instanceof UsageError || (error instanceof Error && 'code' in error && String(error.code).startsWith('ERR_PARSE_ARGS_'));
}

if (process.argv[2] === MODULE_HOST_ARGUMENT) hostModule(process.argv[3]);
else void main(process.argv.slice(2));
