import { ClassicObject, withoutNulls } from './object';
import { Json, record } from '../../core/json';
import { Settings } from '../../core/settings';
import { flatDifferences, Difference } from '../../engine/compare';
import { printsAs } from '../../engine/kinds';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';

/** What is known of the real object. With neither field, no one has looked, or it is as it was applied. */
export interface Observation {
  readonly real?: Json;
  readonly gone?: boolean;
}

/** From the configuration, else from the last refresh. `undefined` when it is not known until apply. */
export function observe(prior: ClassicObject, config: Attributes, settings: Settings): Observation | undefined {
  if (!isKnown([config.real, config.gone, config.ignore_drift])) return undefined;
  if (config.gone === true) return { gone: true };
  if (config.real !== null) return { real: withoutNulls(toJson(config.real)) };
  return settings.on_read ? { real: prior.memo.real, gone: prior.memo.gone } : {};
}

export function differencesFrom(
  desired: Json,
  { real, gone }: Observation,
  { ignore_drift: ignored, on_read: read }: Settings,
): Difference[] {
  if (gone) return flatDifferences(desired, typeof desired === 'string' ? null : record());
  if (read && typeof real === 'string' && printsAs(String(desired), real)) return [];
  return real === undefined ? [] : flatDifferences(desired, real, ignored);
}
