import { Kind } from './kinds';
import { Lifecycle } from './lifecycle';
import { isJsonObject, Json, leafTexts } from '../core/json';
import { MAX_VALUE_BYTES } from '../core/limits';
import { readLocation } from '../core/construct-location';
import { COMMAND_ATTRIBUTES, Settings } from '../core/settings';
import { handlerFor } from '../handlers/choose';
import { Request } from '../handlers/handler';
import { CodeFiles, StoredFiles } from '../handlers/code-files';
import { baseDirectory } from './last-synth';
import { ProviderSettings, CommandResolver } from '../handlers/command-resolver';

/** Who runs the commands: the provider, or the classic wiring's helper. */
export interface Runner {
  readonly signal: AbortSignal;
  readonly provider?: ProviderSettings;
  readonly live?: boolean;
  log(text: string, name: string): void;
}

export interface Target {
  readonly settings: Settings;
  readonly kind: Kind;
  /** Names the object when no construct does. */
  readonly typeName: string;
  readonly files?: StoredFiles;
  readonly limit?: number;
  /** What the paths of scripts are relative to, if not Terraform's directory. */
  readonly codeDirectory?: string;
}

export function nameOfTarget({ settings, typeName }: Pick<Target, 'settings' | 'typeName'>): string {
  return settings.construct ? readLocation(settings.construct).path : typeName;
}

export function openLifecycle(target: Target, { signal, provider, live, log }: Runner): Lifecycle {
  const { settings, kind, files, limit = MAX_VALUE_BYTES } = target;
  const name = nameOfTarget(target);
  const resolver = new CommandResolver(baseDirectory(settings), new CodeFiles(files, target.codeDirectory), provider);
  return new Lifecycle(handlerFor(settings, resolver, { raw: kind.raw, outputs: kind.outputs, limit }), {
    name,
    kind,
    lockName: settings.lock_name,
    signal,
    live,
    sensitive: settings.sensitive || Boolean(settings.sensitive_outputs?.length) || kind.hidden !== undefined,
    waitsUntilGone: settings.wait_until_gone,
    timeoutSeconds: (event) =>
      (settings[COMMAND_ATTRIBUTES[event]] ?? settings.handler)?.timeout_seconds ?? settings.timeout_seconds,
    log: (text) => log(text, name),
    hidden: (request) => hiddenValues(target, request),
  });
}

function hiddenValues({ settings, kind }: Target, request: Request): string[] {
  const { sensitive, sensitive_outputs: keys = [] } = settings;
  const { desired, previous = null, outputs } = request;
  const hidden = (value: Json): Json => (sensitive ? value : keys.map((key) => (isJsonObject(value) ? value[key] ?? null : value)));
  return [desired, previous, outputs ?? null].flatMap((value) => [...leafTexts(hidden(value)), ...kind.hidden?.(value) ?? []]);
}
