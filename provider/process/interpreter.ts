import { extname, posix } from 'node:path';
import { fix } from '../core/diagnostic';
import { cannotStart } from './process-error';

/** ELF, Mach-O (32-bit, 64-bit, universal) and PE. */
const BINARY_MAGIC = /^(7f454c46|c[ef]faedfe|cafebab[ef]|4d5a..00)/;
const WORD = /(?:[^\s"']|"[^"]*"|'[^']*')+/g;

export function isBinary(content: Buffer): boolean {
  return BINARY_MAGIC.test(content.toString('hex', 0, 4));
}

/** The program and arguments that go before a script's path, or `cmd` for a batch file. */
export function interpreterOf(name: string, content: Buffer, platform: NodeJS.Platform): readonly string[] | 'cmd' {
  const windows = platform === 'win32';
  const line = /^#![ \t]*(\S.*)/.exec(content.toString('utf8', 0, 4096))?.[1];
  if (line !== undefined) {
    const [program, ...args] = parseShebang(line.trim());
    return [windows ? posix.basename(program) : program, ...args];
  }

  switch (extname(name).toLowerCase()) {
    case '.sh': return [windows ? 'sh' : '/bin/sh'];
    case '.bash': return ['bash'];
    case '.py': return [windows ? 'python' : 'python3'];
    case '.js': case '.mjs': case '.cjs': return [process.execPath];
    case '.rb': return ['ruby'];
    case '.pl': return ['perl'];
    case '.ps1':
      return [...windows ? ['powershell.exe', '-ExecutionPolicy', 'Bypass'] : ['pwsh'], '-NoProfile', '-NonInteractive', '-File'];
    case '.cmd': case '.bat':
      if (windows) return 'cmd';
      throw cannotStart(`"${name}" is a batch file, which runs only on Windows`,
        fix('ownCommands', 'Use a `script` that this machine can run.'));
    default:
      throw cannotStart(`"${name}" has no #! line and no known extension, and is not a compiled program`,
        fix('ownCommands', 'Start the `script` with a line such as #!/bin/sh.'));
  }
}

/** Leaves `env` out where it only searches the PATH: that saves an exec, and lets us name a missing interpreter. */
function parseShebang(line: string): string[] {
  const [program, ...args] = line.split(/\s+/);
  if (posix.basename(program) !== 'env' || args.length === 0) return [program, ...args];

  const rest = line.slice(program.length).trim();
  const command = rest.replace(/^(-S\s*|--split-string=)/, '');
  const needsEnv = /^(-|\S*=|$)|[\\$#]/.test(command);
  if (needsEnv) return /^(-[a-z]*S|--split-string)/.test(rest) ? [program, rest] : [program, ...args];
  return (command.match(WORD) ?? [command]).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}
