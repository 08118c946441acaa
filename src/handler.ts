import { Command, CommandOptions } from './command';
import { addAsset, addScript, bundleFile } from './private/stack/assets';
import { bindCommand, bindOptions, Owner } from './private/binding';
import { Prop } from './private/prop';
import { bindCommands } from './private/settings';
import { refuseIgnored } from './private/spelling';
import { LifecycleCommands } from './stateful-props';
import { isPythonModule } from '../provider/core/entry';
import { OPTIONAL_EVENTS } from '../provider/settings/method-table';
import { Settings } from '../provider/settings/settings';

/** Options for `Handler.fromUniverseScript`. */
export interface UniverseScriptOptions {
  /** The key that holds the object's ID in the JSON that the script prints. */
  readonly idKey: string;
}

/** Options for `Handler.fromWorker`. */
export interface WorkerOptions {
  /**
   * The optional events that the worker handles, in addition to create, read, update and delete. The choices are `ready`, `validate`,
   * `normalize`, `upgrade` and `list`.
   * @default - none
   */
  readonly methods?: string[];
}

/** The code that creates, reads, updates and deletes one kind of object. Any number of objects can share a handler. */
export class Handler {
  /** Makes a handler that runs a separate command for each event. */
  public static fromCommands(commands: LifecycleCommands): Handler {
    return new Handler((prop, owner) => {
      refuseIgnored(prop, commands, 'Handler.fromCommands');
      return bindCommands(prop, commands ?? {}, owner);
    });
  }

  /**
   * Makes a handler from a TypeScript, JavaScript or Python module.
   *
   * A TypeScript or JavaScript module's default export has the methods `create`, `read`, `update` and `delete`. Synth bundles the module
   * with its imports, which requires the `esbuild` package. A `.py` file defines functions with the same names.
   */
  public static fromModule(path: string, options: CommandOptions = {}): Handler {
    return new Handler((prop, owner) => {
      refuseIgnored(prop, options, 'Handler.fromModule');
      if (options.bundle !== undefined && !isPythonModule(path)) {
        prop.at('bundle').refuse('is only for a Python module. Leave it out: synth already bundles this module with its imports.');
      }
      const { script, bundle } = isPythonModule(path)
        ? addScript(prop, path, options.bundle)
        : { script: addAsset(prop, path, bundleFile) };
      return { handler: { module: script, bundle, ...bindOptions(prop, options, owner) } };
    });
  }

  /** Makes a handler from a worker: a long-running program, in any language, that answers requests with one line of JSON each. */
  public static fromWorker(command: Command, options: WorkerOptions = {}): Handler {
    return new Handler((prop, owner) => {
      refuseIgnored(prop, options, 'Handler.fromWorker');
      const methods = prop.at('methods').list(options.methods, (at, name) =>
        OPTIONAL_EVENTS.find((event) => event === name) ?? at.refuse(`must be one of ${OPTIONAL_EVENTS.join(', ')}.`));
      return { handler: { ...bindCommand(prop, command ?? null, owner), methods } };
    });
  }

  /** Makes a handler from a script written for terraform-provider-universe. The event's name is passed as the last argument. */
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
