import { namesApplied, namesRefreshed } from '../file/file';
import { hiddenKeys, hidesNothing } from './hidden-outputs';
import { dict, equalJson, isJsonObject, Json, JsonObject } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { readSettings, SETTING_NAMES } from '../../settings/read-settings';
import { Settings } from '../../settings/settings';
import { Memo, readMemo, writeMemo } from '../../engine/memo';
import { nameOfTarget } from '../../engine/open';
import { decodeIds, encodeIds, ObjectRecord } from '../../engine/record';
import { Sensitivity } from '../../engine/sensitivity';
import { isForeign } from '../../engine/drift/unset';
import { storeFiles } from '../../handlers/code-files';
import { conform, isKnown, toJson } from '../../protocol/convert';
import { Attributes, Typed, Value } from '../../protocol/value';
import { knownJson, settingsSoFar } from '../configured';
import { StateCodec } from '../definition';

export const TYPE_NAME = 'stateful_object';

/** The settings that state, or a plan at apply, holds. */
export function settingsIn(attributes: Attributes): Settings {
  return readSettings(knownJson(dict(SETTING_NAMES.map((name) => [name, attributes[name] ?? null]))));
}

export function objectName(settings: Settings): string {
  return nameOfTarget({ settings, typeName: TYPE_NAME });
}

/** The `triggers` of state, or of a plan at apply. */
export function triggerValuesIn({ triggers = null }: Attributes): JsonObject | undefined {
  return toJson(triggers) as JsonObject | null ?? undefined;
}

/**
 * Says which outputs go into `sensitive_values`, under the arguments in `current`. An output that `prior` hid for its value stays hidden
 * until `sensitive` changes, because it may repeat a value that `desired` no longer has.
 */
export function hiddenIn(outputs: JsonObject, current: Attributes, prior?: Attributes): (key: string) => boolean {
  const settings = settingsSoFar(current);
  const values = [current.desired, prior?.desired].flatMap((value) => (value !== undefined && isKnown(value) ? [toJson(value)] : []));
  const isHidden = hiddenKeys(outputs, settings, values, prior?.id ?? current.id);
  const earlier = prior && settingsIn(prior);
  const isKept = earlier && earlier.sensitive === settings.sensitive && !hidesNothing(settings);
  const before = isKept ? toJson(prior.sensitive_values ?? null) : null;
  const listed = new Sensitivity(earlier ?? {});
  return (key) => (isJsonObject(before) && key in before && !listed.coversKey(key)) || isHidden(key);
}

export function outputAttributes(outputs: JsonObject, current: Attributes, prior?: Attributes): Attributes {
  return splitOutputs(outputs, hiddenIn(outputs, current, prior));
}

export function splitOutputs(outputs: Attributes, isHidden: (key: string) => boolean): Attributes {
  const parts = { outputs: dict<Value>(), sensitive_values: dict<Value>() };
  for (const [key, value] of Object.entries(outputs)) parts[isHidden(key) ? 'sensitive_values' : 'outputs'][key] = value;
  return parts;
}

/** `desired` in state shows what was applied, with any drift that refresh has found, so that a plan is Terraform's own nested diff. */
export const OBJECT_CODEC: StateCodec = {
  decode(state) {
    const memo = readMemo(state.memo);
    const observed = toJson(state.desired ?? null);
    const parts = [state.outputs, state.sensitive_values].map((part) => toJson(part ?? null));
    return {
      ...decodeIds(memo, state.id),
      origin: memo.imported ? 'id-only' : memo.owned ? 'created' : 'unproven',
      wasImported: memo.wasImported,
      wasMoved: memo.wasMoved,
      applied: memo.drifted ? memo.drifted.applied : observed,
      observed,
      reported: memo.reported ?? dict(),
      outputs: memo.outputs ?? dict(parts.flatMap((part) => (isJsonObject(part) ? Object.entries(part) : []))),
      updateFailed: memo.job?.failed,
      learned: memo.learned,
      withheld: memo.withheld,
      triggers: { values: triggerValuesIn(state), files: memo.triggerFiles },
    };
  },

  encodeRefreshed(state, found) {
    const { id, applied, observed, outputs, learned } = found;
    const drifted = equalJson(applied, observed) ? undefined : { applied };
    const written = namesRefreshed(state);
    return {
      ...state,
      id,
      desired: equalJson(observed, toJson(state.desired)) ? state.desired : typedLike(state.desired, observed),
      ...outputAttributes(outputs, { ...state, desired: observed }, state),
      memo: writeMemo({ ...withIds(state, found, id), outputs: undefined, drifted, learned, withheld: found.withheld, written }),
    };
  },

  encodeApplied(planned, object, prior) {
    const { applied, reported, outputs, origin } = object;
    const settings = settingsIn(planned);
    const id = isKnown(planned.id) ? planned.id : object.id;
    const memo = writeMemo({
      owned: origin !== 'unproven',
      wasImported: isForeign(object),
      files: storeFiles(settings, readMemo(prior?.memo).files),
      reported: Object.keys(reported).length > 0 ? reported : undefined,
      learned: object.learned,
      withheld: object.withheld,
      triggerFiles: object.triggers?.files,
      written: namesApplied(settings, prior),
      ...encodeIds(object, id),
    });
    return { ...planned, id, hash: hashOf(applied), ...outputAttributes(outputs, { ...planned, id }, prior), memo };
  },

  // An update that read shows to have failed may still have applied a part of the value.
  encodeFailed(prior, object) {
    const { applied, learned, reported } = object;
    const drifted = equalJson(applied, toJson(prior.desired ?? null)) ? undefined : { applied };
    const progress = { drifted, learned, reported: Object.keys(reported).length > 0 ? reported : undefined };
    return { ...prior, memo: writeMemo({ ...withIds(prior, object, prior.id), ...progress, job: { event: 'update', failed: true } }) };
  },
};

function withIds(state: Attributes, object: ObjectRecord, attribute: Value): Memo {
  return { ...readMemo(state.memo), ...encodeIds(object, attribute) };
}

/** Terraform marks sensitive parts by paths that depend on the type, so a map must stay a map. */
function typedLike(model: Value, json: Json): Value {
  const value = model instanceof Typed ? conform(json, model.type) : undefined;
  return value === undefined ? json : new Typed((model as Typed).type, value);
}
