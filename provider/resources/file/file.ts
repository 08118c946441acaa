import { posix } from 'node:path';
import { digestIn, DirectoryGuard, LIST_ENTRIES, namesInSource, Written } from './directory';
import { OBJECT_SCHEMA } from '../object/schema';
import { PRIVATE_MODE } from '../../settings/file';
import { equalJson, JsonObject } from '../../core/json';
import { once } from '../../core/lazy';
import { Settings } from '../../settings/settings';
import { OWN_CODE_OPTIONS } from '../../engine/advice';
import { differences } from '../../engine/drift/compare';
import { STRING } from '../../engine/kinds';
import { readMemo } from '../../engine/memo';
import { openLifecycle, Target } from '../../engine/open';
import { Identity, identityOf } from '../../engine/ownership/likeness';
import { Reconciler } from '../../engine/reconciler';
import { handlerFor } from '../../engine/choose-handler';
import { GONE } from '../../handlers/handler';
import { isKnown, toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { knownJson, settingsSoFar } from '../configured';
import { openReconciler, ProviderContext } from '../runner';

/* A `StatefulFile` is a `stateful_object` whose commands the library writes. Its host and its resolved path identify it. */

const PRINT_DIRECTORY = `case $FILE_PATH in /*) target=$FILE_PATH ;; *) target=./$FILE_PATH ;; esac
directory=$(dirname "$target")
[ -e "$directory" ] || exit 44
cd -P "$directory" && pwd -P`;

export function isFile(settings: Settings): boolean {
  return settings.is_file === true;
}

/** For an upgrade. Release 0.2.0 stored no `is_file`, and gave every file these two lists. */
export function withFileMark(stored: JsonObject): JsonObject {
  const hasLists = String(stored.replace_on) === 'path,host,kind' && String(stored.ignore_drift) === 'path,host,kind,content_base64';
  return !Object.hasOwn(stored, 'is_file') && stored.construct && hasLists ? { ...stored, is_file: true } : stored;
}

/** Whether this is a file that has all of its outputs. One that was imported has no `id` among them before its first update. */
export function hasFileOutputs(settings: Settings, outputs: JsonObject): boolean {
  return isFile(settings) && ['id', 'mode', 'sha256'].every((key) => key in outputs);
}

/** `state` is absent for a file that is not in state yet. */
export function openFile(given: Target, context: ProviderContext, call: Call, state?: Attributes): Promise<Reconciler> {
  const target = { ...given, missingOptions: OWN_CODE_OPTIONS };
  const plain = context.handlerFor ?? handlerFor;
  const guarded: typeof handlerFor = (settings, resolver, format) => {
    const lister = plain(withRead(settings, LIST_ENTRIES), resolver, { ...format, raw: true });
    return new DirectoryGuard(plain(settings, resolver, format), lister, settings, state && writtenIn(state));
  };
  return openReconciler(target, { ...context, handlerFor: guarded }, call, {
    identity: fileIdentity(target.settings, context),
    isOutput: () => true,
    compare: (applied, real) => differences(applied, real, target.settings.ignore_drift),
  });
}

/** The `written` of the memo after an apply. */
export function namesApplied(settings: Settings, prior?: Attributes): readonly string[] | undefined {
  return isFile(settings) ? namesInSource(settings) ?? readMemo(prior?.memo).written : undefined;
}

/** The `written` of the memo after a refresh. A directory in state from release 0.2.0 gets it now, before its source changes. */
export function namesRefreshed(state: Attributes): readonly string[] | undefined {
  const { written } = readMemo(state.memo);
  if (written) return written;
  const settings = settingsSoFar(state);
  return isFile(settings) && settings.on_update?.script ? namesInSource(settings) : undefined;
}

/**
 * Whether the only change is the default mode for sensitive content, which was 0644 in release 0.2.0. An upgrade must not run an update,
 * so such a file keeps its mode until it is next written.
 */
export function keepsReleasedMode(prior: Attributes, config: Attributes): boolean {
  const settings = settingsSoFar(config);
  if (!isFile(settings) || settings.environment?.FILE_MODE !== PRIVATE_MODE || !isKnown(config)) return false;
  const { written, drifted, job } = readMemo(prior.memo);
  if (written || drifted || job) return false;
  const [before, now] = [prior, config].map(knownJson);
  const released: JsonObject = {
    ...now,
    desired: { ...now.desired as JsonObject, mode: '0644' },
    environment: { ...settings.environment, FILE_MODE: '0644' },
  };
  const configured = Object.keys(released).filter((name) => !OBJECT_SCHEMA.attributes[name]?.computed);
  return configured.every((name) => equalJson(released[name], before[name] ?? null));
}

function writtenIn(state: Attributes): Written | undefined {
  const { imported, drifted } = readMemo(state.memo);
  return imported ? undefined : { sha256: digestIn(drifted?.applied ?? toJson(state.desired)), names: namesRefreshed(state) };
}

export function fileIdentity(settings: Settings, { settings: provider, handlerFor: chosen }: ProviderContext): Identity {
  const { ssh, environment: { FILE_PATH: path = '' } = {} } = settings;
  const findPlace = async (): Promise<string> => {
    const runner = { signal: new AbortController().signal, provider, handlerFor: chosen, log: (): void => undefined };
    const target = { settings: withRead(settings, PRINT_DIRECTORY), kind: STRING, typeName: path };
    const directory = await openLifecycle(target, runner).read({ desired: '' });
    return directory === GONE ? `missing ${path}` : String(directory);
  };
  const name = JSON.stringify([ssh?.host, ssh && (ssh.port ?? 22), posix.basename(path)]);
  return { ...identityOf(settings, provider), file: { name, findPlace: once(findPlace) } };
}

function withRead(settings: Settings, shell: string): Settings {
  return { ...settings, gone_exit_codes: undefined, on_read: { shell } };
}
