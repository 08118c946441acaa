import { accessSync, constants } from 'node:fs';
import { basename } from 'node:path';
import { cannotStart } from './process-error';
import { interpreterOf, isBinary } from './interpreter';
import { Program, ScriptProgram, ShellProgram } from './program';
import { Scratch } from './scratch';
import { copyScript, normaliseScript } from './script-files';

/** A program as the argument list that the operating system runs. */
export interface Invocation {
  readonly argv: readonly string[];
  /** Windows: the arguments are already quoted for `cmd.exe`, whose rules are its own. */
  readonly verbatim?: boolean;
  /** What the user should look at when `argv[0]` does not start. */
  readonly origin: string;
}

export function invocationOf(program: Program, scratch: Scratch, platform = process.platform): Invocation {
  switch (program.kind) {
    case 'exec': return { argv: program.argv, origin: 'the first item of `exec`' };
    case 'shell': return shellInvocation(program, platform);
    case 'script': return scriptInvocation(program, scratch, platform);
  }
}

function shellInvocation({ text, interpreter }: ShellProgram, platform: NodeJS.Platform): Invocation {
  const origin = '`interpreter`';
  if (platform === 'win32') return interpreter?.length ? { argv: [...interpreter, text], origin } : throughCmd(text, origin);
  return { argv: [...interpreter?.length ? interpreter : ['/bin/sh', '-c'], text.replaceAll('\r\n', '\n')], origin };
}

function scriptInvocation(script: ScriptProgram, scratch: Scratch, platform: NodeJS.Platform): Invocation {
  const name = basename(script.name);
  if (isBinary(script.content)) {
    const file = script.path !== undefined && isExecutable(script.path) ? script.path : copyScript(script, script.content, scratch).file;
    return { argv: [file, ...script.args], origin: `the \`script\` "${name}"` };
  }

  const normal = normaliseScript(script);
  const interpreter = interpreterOf(name, normal, platform);
  // PowerShell needs its byte-order mark, and cmd.exe its CRLF; only a #! script on Windows wants neither.
  const content = platform === 'win32' && !normal.subarray(0, 2).equals(Buffer.from('#!')) ? script.content : normal;
  const file = script.path !== undefined && content.equals(script.content) ? script.path : copyScript(script, content, scratch).file;
  const origin = `the #! line of the \`script\` "${name}"`;
  if (interpreter !== 'cmd') return { argv: [...interpreter, file, ...script.args], origin };
  return throughCmd([file, ...script.args].map(quoteForBatch).join(' '), origin);
}

function throughCmd(text: string, origin: string): Invocation {
  return { argv: [process.env.ComSpec ?? 'cmd.exe', '/d', '/s', '/c', `"${text}"`], verbatim: true, origin };
}

function quoteForBatch(argument: string): string {
  if (/["%\r\n]/.test(argument)) {
    throw cannotStart('cmd.exe cannot pass a double quote, a percent sign or a line break to a batch file',
      'Move that value from `args` to `environment`.');
  }
  return `"${argument}"`;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
