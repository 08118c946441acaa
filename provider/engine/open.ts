import { Advice, KEY_OPTIONS } from './advice';
import { baseDirectory } from './base-directory';
import { Kind } from './kinds';
import { LastSynth } from './last-synth';
import { Lifecycle } from './lifecycle';
import { Sensitivity } from './sensitivity';
import { ChosenSettings, storedCodeAdvice } from './stored-code';
import { factsOf } from './handler-facts';
import { Need, Text } from '../core/diagnostic';
import { Path } from '../core/json';
import { readLocation } from '../settings/construct-location';
import { MAX_VALUE_BYTES } from '../core/limits';
import { COMMAND_ATTRIBUTES, sensitiveValuesOf } from '../settings/settings';
import { HandlerChoice, handlerFor } from './choose-handler';
import { CodeFiles, StoredFiles } from '../handlers/code-files';
import { CommandResolver, ProviderSettings } from '../handlers/command-resolver';

/** The program that runs the commands: the provider, the classic wiring's helper, or `check`. */
export interface Runner {
  readonly signal: AbortSignal;
  readonly provider?: ProviderSettings;
  /** The user sees the log as it comes. */
  readonly live?: boolean;
  /** Default: the manifest in the stack's directory. */
  readonly lastSynth?: LastSynth;
  /** Default: the handler that the settings describe. */
  readonly handlerFor?: HandlerChoice;
  log(text: string, name: string): void;
  warn?(summary: string, detail: Text, path?: Path): void;
}

/** The object that commands are run for. */
export interface Target extends ChosenSettings {
  readonly kind: Kind;
  /** Names the object when no construct does. */
  readonly typeName: string;
  /** The name of the defined type that it has, if any. */
  readonly definedType?: string;
  readonly files?: StoredFiles;
  readonly limit?: number;
  /** What the paths of scripts are relative to, if not Terraform's directory. */
  readonly codeDirectory?: string;
  /** Default: what the settings and the kind say. */
  readonly sensitivity?: Sensitivity;
  /** The options that this kind of resource lacks, which messages must not recommend. */
  readonly missingOptions?: readonly Need[];
}

export function nameOfTarget({ settings, typeName }: Pick<Target, 'settings' | 'typeName'>): string {
  return settings.construct ? readLocation(settings.construct).path : typeName;
}

export function openLifecycle(target: Target, runner: Runner): Lifecycle {
  const { settings, kind, files, limit = MAX_VALUE_BYTES } = target;
  const name = nameOfTarget(target);
  const resolver = new CommandResolver(baseDirectory(settings), new CodeFiles(files, target.codeDirectory), runner.provider);
  const choose: HandlerChoice = runner.handlerFor ?? handlerFor;
  return new Lifecycle(choose(settings, resolver, { raw: kind.raw, outputs: kind.outputs, limit }, target.definedType), {
    name,
    kind,
    lockName: settings.lock_name,
    signal: runner.signal,
    live: runner.live,
    sensitivity: target.sensitivity ?? new Sensitivity(settings, kind),
    sensitiveValues: [settings, runner.provider].flatMap(sensitiveValuesOf),
    waitsUntilGone: settings.wait_until_gone,
    facts: factsOf(settings),
    advice: new Advice(settings, kind.raw ? KEY_OPTIONS : target.missingOptions),
    footnote: target.selector && storedCodeAdvice(target.selector),
    timeoutSeconds: (event) =>
      (settings[COMMAND_ATTRIBUTES[event]] ?? settings.handler)?.timeout_seconds ?? settings.timeout_seconds,
    log: (text) => runner.log(text, name),
    warn: runner.warn,
  });
}
