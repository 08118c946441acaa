import { isJsonObject, Json, JsonObject, leafTexts } from '../../core/json';
import { sensitiveValuesOf, Settings } from '../../settings/settings';
import { finderOf, textsIn } from '../../engine/redact';
import { Sensitivity } from '../../engine/sensitivity';
import { isKnown } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';
import { nearMisses } from '../safety-paths';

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
  const marked = [outputs, ...values].flatMap((value) => sensitivity.markedTexts(value)).concat(sensitiveValuesOf(settings));
  const repeats = finderOf([...marked, ...leafTexts([...doubtful])]);
  const misspelt = nearMisses(settings.sensitive_outputs, [outputs]).map(({ meant }) => meant[0]);
  return (key) => {
    if (sensitivity.coversKey(key) || misspelt.includes(key)) return true;
    const value = outputs[key] ?? null;
    // Terraform prints the ID in any case.
    if (key === 'id' && String(value) === id) return false;
    return doubtful.some((each) => isJsonObject(each) && key in each) || (value !== null && repeats(textsIn(value)));
  };
}

/** Whether a configuration's arguments that say what to hide are known. */
export function knowsWhatToHide({ sensitive, sensitive_outputs: outputs, sensitive_variables: variables }: Attributes): boolean {
  return isKnown([sensitive, outputs, variables]);
}

export function hidesNothing(settings: Settings): boolean {
  return !isUndeclared(settings) && !new Sensitivity(settings).coversAnything && !settings.sensitive_variables?.length;
}

function isUndeclared({ construct, sensitive }: Settings): boolean {
  return construct === undefined && sensitive === undefined;
}
