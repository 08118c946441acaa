import { isJsonObject, Json, JsonObject, leafTexts } from '../../core/json';
import { Settings } from '../../settings/settings';
import { finderOf, textsIn } from '../../engine/redact';
import { Sensitivity } from '../../engine/sensitivity';
import { nearMisses } from '../safety-paths';

/** A shorter text is in too many outputs by chance. */
const SHORTEST_REPEATED = 3;

/**
 * Says which outputs belong in `sensitive_values`: those that the settings list, and those that repeat a sensitive value.
 *
 * Terraform marks a sensitive value only where the configuration puts it, and does not tell a provider which values those are. A construct
 * lists them. In plain HCL, any part of the desired `values` may be one, unless `sensitive` is set to false.
 */
export function hiddenKeys(outputs: JsonObject, settings: Settings, values: readonly Json[], id: unknown): (key: string) => boolean {
  const sensitivity = new Sensitivity(settings);
  if (settings.sensitive) return () => true;
  const doubtful = isUndeclared(settings) ? values : [];
  const marked = [outputs, ...values].flatMap((value) => sensitivity.markedTexts(value)).concat(sensitivity.variables);
  const repeats = finderOf([...marked, ...leafTexts([...doubtful])].filter((text) => text.length >= SHORTEST_REPEATED));
  const misspelt = nearMisses(settings.sensitive_outputs, [outputs]).map(({ meant }) => meant[0]);
  return (key) => {
    if (sensitivity.coversKey(key) || misspelt.includes(key)) return true;
    const value = outputs[key] ?? null;
    // Terraform prints the ID in any case.
    if (key === 'id' && String(value) === id) return false;
    return doubtful.some((each) => isJsonObject(each) && key in each) || (value !== null && repeats(textsIn(value)));
  };
}

export function hidesNothing(settings: Settings): boolean {
  return !isUndeclared(settings) && !new Sensitivity(settings).coversAnything;
}

function isUndeclared({ construct, sensitive }: Settings): boolean {
  return construct === undefined && sensitive === undefined;
}
