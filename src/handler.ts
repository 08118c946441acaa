import { Command, CommandOptions } from './command';
import { addAsset, addScript, bundleFile } from './private/assets';
import { bindCommand, bindOptions, Owner } from './private/binding';
import { Prop } from './private/prop';
import { bindCommands } from './private/settings';
import { refuseIgnored } from './private/spelling';
import { LifecycleCommands } from './stateful-props';
import { isPythonModule } from '../provider/core/entry';
import { OPTIONAL_EVENTS } from '../provider/core/method-table';
import { Settings } from '../provider/core/settings';

export interface UniverseScriptOptions {
  /** The key under which the script prints an object's ID. */
  readonly idKey: string;
}

export interface WorkerOptions {
  /**
   * The events that the worker answers beside the four basic ones: `ready`, `validate`, `normalize`, `upgrade` and `list`.
   * @default - none
   */
  readonly methods?: string[];
}

/** The code that creates, reads, updates and deletes a kind of object. One handler can serve any number of them. */
export class Handler {
  /** A command for each event. */
  public static fromCommands(commands: LifecycleCommands): Handler {
    return new Handler((prop, owner) => {
      refuseIgnored(prop, commands, 'Handler.fromCommands');
      return bindCommands(prop, commands ?? {}, owner);
    });
  }

  /**
   * A TypeScript or JavaScript module whose default export has `create`, `read`, `update` and `delete`.
   * It is bundled with its imports at synth, which needs the `esbuild` package.
   * A `.py` file is a Python module with functions of those names.
   */
  public static fromModule(path: string, options: CommandOptions = {}): Handler {
    return new Handler((prop, owner) => {
      refuseIgnored(prop, options, 'Handler.fromModule');
      if (options.bundle !== undefined && !isPythonModule(path)) {
        prop.at('bundle').refuse('is only for a Python module. Leave it out: what this module imports already travels with it.');
      }
      const { script, bundle } = isPythonModule(path)
        ? addScript(prop, path, options.bundle)
        : { script: addAsset(prop, path, bundleFile) };
      return { handler: { module: script, bundle, ...bindOptions(prop, options, owner) } };
    });
  }

  /** A long-lived program, in any language, that answers calls in JSON lines. */
  public static fromWorker(command: Command, options: WorkerOptions = {}): Handler {
    return new Handler((prop, owner) => {
      refuseIgnored(prop, options, 'Handler.fromWorker');
      const methods = prop.at('methods').list(options.methods, (at, name) =>
        OPTIONAL_EVENTS.find((event) => event === name) ?? at.refuse(`must be one of ${OPTIONAL_EVENTS.join(', ')}.`));
      return { handler: { ...bindCommand(prop, command ?? null, owner), methods } };
    });
  }

  /** A script written for terraform-provider-universe. The command gets the event as one more argument. */
  public static fromUniverseScript(command: Command, options: UniverseScriptOptions): Handler {
    return new Handler((prop, owner) => ({
      handler: {
        ...bindCommand(prop, command ?? null, owner),
        protocol: 'universe',
        id_key: prop.at('idKey').filledText(options?.idKey ?? ''),
      },
    }));
  }

  /** @internal */
  public static _fromSettings(bind: (prop: Prop, owner: Owner) => Settings): Handler {
    return new Handler(bind);
  }

  private constructor(private readonly bind: (prop: Prop, owner: Owner) => Settings) {}

  /** @internal */
  public _bindHandler(prop: Prop, owner: Owner): Settings {
    return this.bind(prop, owner);
  }
}
