import { addScript } from './private/stack/assets';
import { bindOptions, Owner } from './private/binding';
import { Prop } from './private/prop';
import { refuseIgnored } from './private/spelling';
import { isToken } from './private/values';
import { Secret } from './secret';
import { SshOptions } from './ssh';
import { CommandSpec } from '../provider/settings/command';

/** Options that control how a command runs. When they are set on a construct, they are the defaults for all of its commands. */
export interface CommandOptions {
  /**
   * Environment variables to add to those that the command inherits. They are stored in state, because delete needs them.
   * @default - none
   */
  readonly environment?: Record<string, string>;

  /**
   * Environment variables whose values are kept out of state, logs and error messages.
   * @default - none
   */
  readonly secrets?: Record<string, Secret>;

  /**
   * The directory in which the command runs. A relative path starts from the default directory.
   * @default - the directory that the app was synthesized from
   */
  readonly workingDirectory?: string;

  /**
   * The time limit for each attempt, in seconds. When it passes, the command and its child processes get SIGTERM, and SIGKILL 5 seconds
   * later.
   * @default 1200
   */
  readonly timeoutSeconds?: number;

  /**
   * How many times to retry a failed command, with a growing delay between attempts. Create is retried only if this is set on the create
   * `Command` itself.
   * @default 0
   */
  readonly retries?: number;

  /**
   * The exit codes that the read and delete commands use to report that the object does not exist.
   * @default [44]
   */
  readonly goneExitCodes?: number[];

  /**
   * Runs the command on another host, over SSH. There, a relative `workingDirectory` starts from the user's home directory.
   * @default - the command runs on this machine
   */
  readonly ssh?: SshOptions;

  /**
   * A directory that contains the script and is copied with it, so that the script can load the other files in it. Only `Command.script`
   * and Python handler modules accept it.
   * @default - only the script is copied
   */
  readonly bundle?: string;
}

/** Options for `Command.shell`. */
export interface ShellOptions extends CommandOptions {
  /**
   * The program and arguments that run the shell text, such as `['bash', '-c']`. The text is added as the last argument.
   * @default - `/bin/sh -c`, or `cmd.exe` on Windows
   */
  readonly interpreter?: string[];
}

/** Options for `Command.script`. */
export interface ScriptOptions extends CommandOptions {
  /**
   * The script's arguments. They may contain tokens.
   * @default - none
   */
  readonly args?: string[];
}

/** A program to run, usually for one event in an object's lifecycle, such as create or delete. */
export class Command {
  /** Runs shell text exactly as it is written. The text cannot contain tokens, so pass their values in `environment`. */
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

  /** Runs a program with a list of arguments, without a shell. The list may contain tokens. */
  public static exec(argv: string[], options: CommandOptions = {}): Command {
    return new Command(options, (prop) => {
      refuseIgnored(prop, options, 'Command.exec');
      if (!argv?.length || argv[0] === '') prop.refuse('names no program. Give Command.exec() a program and its arguments, as a list.');
      return { exec: prop.at('argv').texts(argv) };
    });
  }

  /**
   * Runs a script file, which synth copies into the stack's output directory. The script's `#!` line chooses the interpreter. If it has no
   * such line, its file extension does.
   */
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
