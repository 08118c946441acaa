import { parseConfig, realConfig } from './config';
import { dict, equalJson, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { memoText, parseMemo } from '../../engine/memo';
import { decodeIds, encodeIds, newRecord, ObjectRecord, StoredIds } from '../../engine/record';
import { isKnown } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { StateCodec } from '../definition';

/* `memo` is null or one of these two texts. If it must also hold an ID or a place, it is a JSON object with the text under `status`. */
const IMPORTED = 'imported';
const UPDATE_FAILED = 'update failed';

/** `config` in state is what the script last printed, so there is no applied value apart from the real one. */
export class UniverseCodec implements StateCodec {
  public constructor(private readonly idKeyOf: (resource: Attributes) => string) {}

  public decode(state: Attributes): ObjectRecord {
    const memo: StoredIds & { status?: Value } = parseMemo(String(state.memo)) ?? { status: state.memo };
    const ids = decodeIds(memo, state.id);
    const object = newRecord(ids.id, memo.status === IMPORTED ? 'id-only' : 'created', parseConfig(state.config), dict([['id', ids.id]]));
    return { ...object, ...ids, updateFailed: memo.status === UPDATE_FAILED };
  }

  public encodeRefreshed(state: Attributes, found: ObjectRecord): Attributes {
    return { ...state, id: found.id, config: this.configOf(state, found), memo: memoOf(found, found.id) };
  }

  public encodeApplied(planned: Attributes, object: ObjectRecord): Attributes {
    const id = isKnown(planned.id) ? planned.id : object.id;
    return { ...planned, id, config: this.configOf(planned, object), memo: memoOf(object, id) };
  }

  /** For an imported object it stores the planned arguments, because their script has just read the object successfully. */
  public encodeFailed(prior: Attributes, object: ObjectRecord, planned: Attributes): Attributes {
    if (this.decode(prior).origin === 'id-only') return this.encodeApplied(planned, object);
    return { ...prior, memo: memoOf(object, prior.id) };
  }

  /** A config that was known in the plan keeps its exact text while the script prints an equal value, as other resources may use it. */
  private configOf(attributes: Attributes, { applied, outputs }: ObjectRecord): Value {
    const real = outputs.config === undefined ? applied : realConfig(outputs, applied as JsonObject, this.idKeyOf(attributes)) ?? applied;
    return isKnown(attributes.config) && equalJson(real, applied) ? attributes.config : writeJson(real);
  }
}

export function memoOf(object: ObjectRecord, idAttribute: Value): Value {
  const status = object.origin === 'id-only' ? IMPORTED : object.updateFailed ? UPDATE_FAILED : undefined;
  const ids = encodeIds(object, idAttribute);
  return Object.values(ids).some(Boolean) ? memoText({ status, ...ids }) : status ?? null;
}
