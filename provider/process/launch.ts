import { existsSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { formatBytes } from '../core/limits';
import { fix, messageOf } from '../core/diagnostic';
import { cannotStart, codeOf, ProcessError } from './process-error';
import { Invocation } from './invocation';

/** All that the operating system needs to start a process. */
export interface Launch extends Invocation {
  /** Complete: nothing more is inherited. */
  readonly environment: Readonly<Record<string, string>>;
  readonly workingDirectory: string;
}

/** Throws for the problems that Node would report misleadingly, or in a message that quotes a value. */
export function checkLaunch({ argv, origin, workingDirectory }: Launch): void {
  if (!argv[0]) throw cannotStart('no program is named', `Set ${origin}.`);
  if (argv.some((argument) => argument.includes('\0'))) {
    throw cannotStart('its text or one of its arguments holds a NUL byte',
      ['Remove the byte.', fix('ownCommands', 'You can also pass that value in `desired`.')]);
  }
  const fault = directoryFault(workingDirectory);
  if (fault) {
    throw cannotStart(`the working directory "${workingDirectory}" ${fault}`,
      ['Create the directory.', fix('ownCommands', 'If the path is wrong, correct `workingDirectory`.')]);
  }
}

export function explainSpawnError(error: unknown, launch: Launch): ProcessError {
  const [file] = launch.argv;
  const check = `Install it, or correct ${launch.origin}.`;
  switch (codeOf(error)) {
    case 'ENOENT':
      if (basename(file) === file) return cannotStart(`"${file}" was not found on the PATH`, check);
      if (!existsSync(resolve(launch.workingDirectory, file))) return cannotStart(`"${file}" does not exist`, check);
      return cannotStart(`the interpreter or loader that "${file}" asks for was not found`,
        ['Check its #! line.', fix('ownCommands', 'If it has CRLF line endings, run it as a `script`.')]);
    case 'EACCES':
      return cannotStart(`permission to run "${file}" was denied`,
        ['Make it executable.', fix('ownCommands', 'You can also run it as a `script`, which needs no such permission.')]);
    case 'E2BIG':
      return cannotStart(`its arguments and environment are too large for the operating system; the largest is ${largestPart(launch)}`,
        fix('ownCommands', 'Pass large values in `desired`, not in `environment` or arguments, and put long text in a `script`.'));
    default:
      return cannotStart(`"${file}" could not be run (${codeOf(error) ?? messageOf(error)})`,
        `Check ${launch.origin}, and this machine's limits on processes and open files.`);
  }
}

function directoryFault(path: string): string | undefined {
  try {
    statSync(`${path}/.`);
    return undefined;
  } catch (error) {
    const code = codeOf(error);
    if (code === 'ENOTDIR') return 'is not a directory';
    return code === 'ENOENT' ? 'does not exist' : `cannot be entered (${code})`;
  }
}

function largestPart({ argv, environment }: Launch): string {
  const parts = [
    ...argv.map((value, index) => ({ name: `argument ${index}`, size: Buffer.byteLength(value) })),
    ...Object.entries(environment).map(([name, value]) => ({ name: `the variable ${name}`, size: Buffer.byteLength(value) })),
  ];
  const { name, size } = parts.reduce((largest, part) => part.size > largest.size ? part : largest);
  return `${name}, with ${formatBytes(size)}`;
}
