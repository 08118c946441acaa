import { addScript } from './private/assets';
import { bindOptions, Owner } from './private/binding';
import { Prop } from './private/prop';
import { refuseIgnored } from './private/spelling';
import { isToken } from './private/values';
import { Secret } from './secret';
import { SshOptions } from './ssh';
import { CommandSpec } from '../provider/core/command';

/** How a command is run. On a construct, these are the defaults for all its commands. */
export interface CommandOptions {
  /**
   * Variables added to the inherited ones. They are kept in state, for delete.
   * @default - none
   */
  readonly environment?: Record<string, string>;

  /**
   * Variables whose values stay out of state, logs and errors.
   * @default - none
   */
  readonly secrets?: Record<string, Secret>;

  /**
   * Where the command runs, relative to the default.
   * @default - the directory that the app was synthesized from
   */
  readonly workingDirectory?: string;

  /**
   * The time allowed for each attempt. Then the process tree gets SIGTERM, and SIGKILL 5 seconds later.
   * @default 1200
   */
  readonly timeoutSeconds?: number;

  /**
   * Further attempts after a failure, with back-off. Create is retried only when its own `Command` asks for it.
   * @default 0
   */
  readonly retries?: number;

  /**
   * The exit codes with which read and delete say that the object does not exist.
   * @default [44]
   */
  readonly goneExitCodes?: number[];

  /**
   * Runs the command on another host, where `workingDirectory` starts from the user's home.
   * @default - on this machine
   */
  readonly ssh?: SshOptions;

  /**
   * Only for `Command.script` and a Python module: a directory that holds the file and travels with it, so that it can load its neighbours.
   * @default - the file travels alone
   */
  readonly bundle?: string;
}

export interface ShellOptions extends CommandOptions {
  /**
   * The program and arguments that the text is appended to, such as `['bash', '-c']`.
   * @default - `/bin/sh -c`, or `cmd.exe` on Windows
   */
  readonly interpreter?: string[];
}

export interface ScriptOptions extends CommandOptions {
  /**
   * The script's arguments. They may hold tokens.
   * @default - none
   */
  readonly args?: string[];
}

/** A program to run for one event of an object's life. */
export class Command {
  /** Shell text, passed as written. It cannot hold tokens: pass those in `environment`. */
  public static shell(text: string, options: ShellOptions = {}): Command {
    return new Command(options, (prop) => {
      refuseIgnored(prop, options, 'Command.shell');
      if (isToken(text)) {
        prop.refuse('has a Terraform token in its shell text, where its value would be run as code. '
          + 'Pass it in environment, as in Command.shell(\'echo "$NAME"\', { environment: { NAME: token } }).');
      }
      if (options.interpreter?.length === 0) prop.at('interpreter').refuse('is empty. Name a program, as in [\'bash\', \'-c\'].');
      return { shell: prop.filledText(text ?? ''), interpreter: prop.at('interpreter').texts(options.interpreter) };
    });
  }

  /** A program and its arguments, with no shell. They may hold tokens. */
  public static exec(argv: string[], options: CommandOptions = {}): Command {
    return new Command(options, (prop) => {
      refuseIgnored(prop, options, 'Command.exec');
      if (!argv?.length || argv[0] === '') prop.refuse('names no program. Give Command.exec() a program and its arguments, as a list.');
      return { exec: prop.at('argv').texts(argv) };
    });
  }

  /** A file that travels with the stack, alone or in its `bundle`. It is run by its `#!` line, else by its extension. */
  public static script(file: string, options: ScriptOptions = {}): Command {
    return new Command(options, (prop) => {
      refuseIgnored(prop, options, 'Command.script');
      return { ...addScript(prop, file, options.bundle), args: prop.at('args').texts(options.args) };
    });
  }

  private constructor(private readonly options: CommandOptions, private readonly program: (prop: Prop) => CommandSpec) {}

  /** @internal */
  public _bind(prop: Prop, owner: Owner): CommandSpec {
    return { ...this.program(prop), ...bindOptions(prop, this.options, owner) };
  }
}
