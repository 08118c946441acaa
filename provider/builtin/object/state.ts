import { equalJson, isJsonObject, Json, JsonObject, record } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { readSettings } from '../../core/read-settings';
import { Settings } from '../../core/settings';
import { Memo, readMemo, writeMemo } from '../../engine/memo';
import { nameOfTarget } from '../../engine/open';
import { decodeIds, encodeIds, ObjectRecord } from '../../engine/record';
import { Sensitivity } from '../../engine/sensitivity';
import { keepsUnset } from '../../engine/unset';
import { storeFiles } from '../../handlers/code-files';
import { conform, isKnown, toJson } from '../../protocol/convert';
import { Attributes, Typed, Value } from '../../protocol/value';
import { knownJson } from '../../sdk/configured';
import { StateCodec } from '../../sdk/managed-type';

export const TYPE_NAME = 'stateful_object';

/** The settings that state, or a plan at apply, holds. */
export function settingsIn(attributes: Attributes): Settings {
  return readSettings(knownJson(attributes));
}

export function objectName(settings: Settings): string {
  return nameOfTarget({ settings, typeName: TYPE_NAME });
}

/** The `triggers` of state, or of a plan at apply. */
export function triggerValuesIn({ triggers = null }: Attributes): JsonObject | undefined {
  return toJson(triggers) as JsonObject | null ?? undefined;
}

export function outputAttributes(outputs: Attributes, settings: Settings): Attributes {
  const sensitivity = new Sensitivity(settings);
  const part = (hidden: boolean): Attributes => record(Object.entries(outputs).filter(([key]) => sensitivity.coversKey(key) === hidden));
  return { outputs: part(false), sensitive_values: part(true) };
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
      reported: memo.reported ?? record(),
      outputs: memo.outputs ?? record(parts.flatMap((part) => (isJsonObject(part) ? Object.entries(part) : []))),
      updateFailed: memo.job?.failed,
      learned: memo.learned,
      triggers: { values: triggerValuesIn(state), files: memo.triggerFiles },
    };
  },

  encodeRefreshed(state, found) {
    const { id, applied, observed, outputs } = found;
    const drifted = equalJson(applied, observed) ? undefined : { applied };
    return {
      ...state,
      id,
      desired: equalJson(observed, toJson(state.desired)) ? state.desired : typedLike(state.desired, observed),
      ...outputAttributes(outputs, settingsIn(state)),
      memo: writeMemo({ ...withIds(state, found, id), outputs: undefined, drifted }),
    };
  },

  encodeApplied(planned, object, prior) {
    const { applied, reported, outputs, origin } = object;
    const settings = settingsIn(planned);
    const id = isKnown(planned.id) ? planned.id : object.id;
    const memo = writeMemo({
      owned: origin !== 'unproven',
      wasImported: keepsUnset(object),
      files: storeFiles(settings, readMemo(prior?.memo).files),
      reported: Object.keys(reported).length > 0 ? reported : undefined,
      learned: object.learned,
      triggerFiles: object.triggers?.files,
      ...encodeIds(object, id),
    });
    return { ...planned, id, hash: hashOf(applied), ...outputAttributes(outputs, settings), memo };
  },

  encodeFailed: (prior, object) =>
    ({ ...prior, memo: writeMemo({ ...withIds(prior, object, prior.id), job: { event: 'update', failed: true } }) }),
};

function withIds(state: Attributes, object: ObjectRecord, attribute: Value): Memo {
  return { ...readMemo(state.memo), id: undefined, pendingId: undefined, ...encodeIds(object, attribute) };
}

/** Terraform marks sensitive parts by paths that depend on the type, so a map must stay a map. */
function typedLike(model: Value, json: Json): Value {
  const value = model instanceof Typed ? conform(json, model.type) : undefined;
  return value === undefined ? json : new Typed((model as Typed).type, value);
}
