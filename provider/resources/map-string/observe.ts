import { ClassicObject, withoutNulls } from './object';
import { dict, Json } from '../../core/json';
import { Settings } from '../../settings/settings';
import { flatDifferences, Difference } from '../../engine/drift/compare';
import { printsAs } from '../../engine/kinds';
import { openLifecycle, Runner } from '../../engine/open';
import { GONE } from '../../handlers/handler';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';

/** The parts of a configuration in which `ignore_changes` has put values from state. */
export interface Ignored {
  readonly desired: boolean;
  readonly observation: boolean;
}

/** What is known of the real object. With neither field, it has not been read, or it still has the applied value. */
export interface Observation {
  readonly real?: Json;
  readonly gone?: boolean;
}

/** The real value from the arguments `real` and `gone`, or else from the last refresh. It is `undefined` if unknown until apply. */
export function observe(prior: ClassicObject, config: Attributes, settings: Settings): Observation | undefined {
  if (!isKnown([config.real, config.gone, config.ignore_drift])) return undefined;
  if (config.gone === true) return { gone: true };
  if (config.real !== null) return { real: withoutNulls(toJson(config.real)) };
  return settings.on_read ? { real: prior.memo.real, gone: prior.memo.gone } : {};
}

/** Reads the object that state describes. */
export async function readStored(object: ClassicObject, runner: Runner): Promise<Observation> {
  const lifecycle = openLifecycle(object.storedTarget(runner), runner);
  if (!lifecycle.can('read')) return {};
  const real = await lifecycle.read({ id: object.id, desired: object.applied });
  return real === GONE ? { gone: true } : { real };
}

/** Like `observe`, but it reads the object itself where `ignore_changes` has made the arguments unreliable. */
export async function observeDespite(
  ignored: Ignored,
  prior: ClassicObject,
  config: Attributes,
  settings: Settings,
  runner: Runner,
): Promise<Observation | undefined> {
  const hasDataSource = Boolean(settings.construct && settings.on_read);
  if (ignored.observation) {
    // `real` and `gone` still have their values from the create. Drift is ignored, but an object that is gone is created again.
    return { gone: hasDataSource ? (await readStored(prior, runner)).gone : settings.on_read && prior.memo.gone };
  }
  const seen = observe(prior, config, settings);
  // The data source has looked for an object with the value that is ignored.
  return seen && ignored.desired && hasDataSource ? readStored(prior, runner) : seen;
}

export function differencesFrom(
  desired: Json,
  { real, gone }: Observation,
  { ignore_drift: ignored, on_read: read }: Settings,
): Difference[] {
  if (gone) return flatDifferences(desired, typeof desired === 'string' ? null : dict());
  if (read && typeof real === 'string' && printsAs(String(desired), real)) return [];
  return real === undefined ? [] : flatDifferences(desired, real, ignored);
}
