import { DefinedType } from './definitions';
import { replacingPaths } from './dropped';
import { ModuleOrigin, originOf } from './module-origin';
import { StoredSettings } from './stored-settings';
import { shownValue, withoutKept } from './unset';
import { settled } from './unset-plan';
import { settablePart } from './unset-walks';
import { attributesOf, desiredOf, withOutputs } from './values';
import { dict, equalJson, Json, JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { oncePerObject } from '../../core/lazy';
import { withoutMasks } from '../../core/mask';
import { sha256 } from '../../core/sha256';
import { Learned } from '../../engine/drift/learned';
import { isComparedPartly } from '../../engine/drift/unset';
import { memoObject, memoText } from '../../engine/memo';
import { decodeIds, encodeIds, ObjectRecord, StoredIds, Withheld } from '../../engine/record';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { versionOf } from '../../schema/evolution';
import { StateCodec } from '../definition';
import { isComputed } from '../../schema/shape';

/**
 * The `memo` of a typed resource: the object in the schema's own names. Attributes can be made again from it,
 * which is how state survives a change of the schema. A released format.
 */
export interface TypedMemo extends StoredIds, Partial<StoredSettings> {
  /** The digest of the types and names that the attributes were written with. */
  readonly layout: string;
  /** The schema's `x-version`, unless it is 0. */
  readonly version?: Json;
  /** The paths whose change replaced the object under that schema, unless there were none. */
  readonly replacing?: readonly string[];
  readonly applied: Json;
  /** These two leave out what repeats `applied`, and are left out when they are empty. */
  readonly reported?: JsonObject;
  readonly outputs?: JsonObject;
  /** In place of `outputs`, if several of them repeat `reported`: those that do not. */
  readonly otherOutputs?: JsonObject;
  /** The last update failed. */
  readonly failed?: boolean;
  /** `applied` is what read gave: nothing has been applied since the import. */
  readonly imported?: boolean;
  /** It was imported or adopted, and has been applied since. */
  readonly wasImported?: boolean;
  /** See `ownsUnset` and `isInferred` of the record. */
  readonly owns?: boolean;
  readonly inferred?: boolean;
  readonly learned?: Learned;
  readonly withheld?: Withheld;
  readonly broughtBy?: ModuleOrigin;
  /** The digests of the type's scripts and modules, by file name. They serve only to warn of an edit. */
  readonly code?: JsonObject;
}

const memoIn = oncePerObject(({ memo }: Attributes) => memoObject(String(memo)) as unknown as TypedMemo);

/** Returns `undefined` for state from a release that did not store settings. */
export function storedSettingsIn(state: Attributes): StoredSettings | undefined {
  const { settings, creation, options } = typeof state.memo === 'string' ? memoIn(state) : {} as Partial<TypedMemo>;
  return creation === undefined ? undefined : { ...settings && { settings }, creation, ...options && { options } };
}

export function codeDigestsIn(state: Attributes): JsonObject | undefined {
  return typeof state.memo === 'string' ? memoIn(state).code : undefined;
}

/** An API often answers a create with the whole object, and Terraform's time grows with the size of state. */
function withoutRepeats(reported?: JsonObject, outputs?: JsonObject): Pick<TypedMemo, 'reported' | 'outputs' | 'otherOutputs'> {
  if (!reported || !outputs || Object.keys(reported).some((key) => !(key in outputs))) return { reported, outputs };
  const others = Object.entries(outputs).filter(([key, value]) => !(key in reported && equalJson(value, reported[key])));
  return Object.keys(outputs).length - others.length > 1 ? { reported, otherOutputs: dict(others) } : { reported, outputs };
}

/** Reads and writes the state of one type. */
export class TypedCodec implements StateCodec {
  public readonly layout: string;
  private readonly history: Pick<TypedMemo, 'version' | 'replacing'>;

  public constructor(
    private readonly type: DefinedType,
    private readonly currentSettings: () => StoredSettings | undefined,
    private readonly currentCode: () => JsonObject | undefined = (): undefined => undefined,
  ) {
    const outline = JSON.stringify(type.shape, (key, value: unknown) => (key === 'keywords' ? undefined : value));
    this.layout = sha256(outline).slice(0, 16);
    const [version, replacing] = [versionOf(type.shape), replacingPaths(type)];
    this.history = { ...version > 0 && { version: fromPlain(version) }, ...replacing.length > 0 && { replacing } };
  }

  public readonly decode = oncePerObject((state: Attributes): ObjectRecord => {
    const memo = memoIn(state);
    const { applied, reported = dict(), otherOutputs, imported, failed } = memo;
    const outputs = otherOutputs ? Object.assign(dict<Json>(), reported, otherOutputs) : memo.outputs ?? dict();
    const { wasImported, learned, withheld, owns: ownsUnset, inferred: isInferred } = memo;
    const shown = imported ? applied : toJson(desiredOf(this.type.shape, state));
    const object: ObjectRecord = {
      origin: imported ? 'imported' : 'created',
      wasImported, ownsUnset, isInferred, applied, observed: shown, reported, outputs, updateFailed: failed, learned, withheld,
      ...decodeIds(memo, state.id),
    };
    return isComparedPartly(object) ? object : { ...object, observed: withoutKept(this.type.shape, object, shown) };
  });

  public encodeRefreshed(state: Attributes, found: ObjectRecord): Attributes {
    const { shape } = this.type;
    // Until the first apply, whatever read gives counts as applied. A mask that an earlier release imported may be in the configuration.
    const real = found.origin === 'imported' ? withoutMasks(settablePart(shape, found.outputs), found.applied) : undefined;
    const object = real === undefined ? found : { ...found, applied: real, observed: real };
    const [stored, current] = [storedSettingsIn(state), this.currentSettings()];
    const memo = this.memo(object, object.id, stored ? { options: current?.options, ...stored } : current, this.currentCode());
    const shown = shownValue(shape, object, toJson(desiredOf(shape, state)));
    return { ...this.showing(state, shown, object.outputs), id: object.id, memo };
  }

  public encodeApplied(planned: Attributes, object: ObjectRecord): Attributes {
    const id = isKnown(planned.id) ? planned.id : object.id;
    const { shape } = this.type;
    const actual = withOutputs(shape, attributesOf(shape, shownValue(shape, object), () => null), object.outputs, 'all');
    const attributes = withOutputs(shape, settled(shape, planned, actual), object.outputs, 'unknown') as Attributes;
    return { ...attributes, id, memo: this.memo(object, id, this.currentSettings(), this.currentCode()) };
  }

  public encodeFailed(prior: Attributes, object: ObjectRecord): Attributes {
    return { ...prior, memo: this.memo(object, prior.id, storedSettingsIn(prior), codeDigestsIn(prior)) };
  }

  public memo(object: ObjectRecord, idAttribute: Value, settings: StoredSettings | undefined, code?: JsonObject): string {
    const { applied, reported, outputs, updateFailed, origin } = object;
    const { properties } = this.type.shape;
    const secret = new Set(properties.filter(({ writeOnly }) => writeOnly).map(({ name }) => name));
    const declared = new Set(properties.map(({ name }) => name));
    // An inferred `applied` has the server's choices too, and they are still outputs.
    const chosen = new Set(properties.filter((it) => object.isInferred && isComputed(it)).map(({ name }) => name));
    const pick = (source: JsonObject, keep: (key: string) => boolean): JsonObject | undefined => {
      const entries = Object.entries(source).filter(([key]) => keep(key) && !secret.has(key));
      return entries.length > 0 ? dict(entries) : undefined;
    };
    const isNew = (source: JsonObject, key: string): boolean => !equalJson(source[key], (applied as JsonObject)[key]);
    return memoText({
      layout: this.layout,
      ...this.history,
      applied,
      ...withoutRepeats(
        // A reported `id` shows that the provider did not generate the ID.
        pick(reported, (key) => key === 'id' || isNew(reported, key) || (object.isInferred === true && declared.has(key))),
        pick(outputs, (key) => chosen.has(key) || ((declared.has(key) || key in reported) && isNew(outputs, key))),
      ),
      failed: updateFailed,
      learned: object.learned,
      withheld: object.withheld,
      imported: origin === 'imported',
      wasImported: origin !== 'imported' && object.wasImported,
      owns: object.ownsUnset,
      inferred: object.isInferred,
      broughtBy: originOf(this.type),
      code,
      ...encodeIds(object, idAttribute),
      ...settings,
    } satisfies TypedMemo);
  }

  /** Updates state to show this value and these outputs. An attribute that already has the right value keeps its spelling. */
  private showing(state: Attributes, value: Json, outputs: JsonObject): Attributes {
    const { shape } = this.type;
    const fresh = attributesOf(shape, value, () => null) as Attributes;
    const changed = shape.properties.filter(({ attribute, shape: child }) =>
      !equalJson(toJson(desiredOf(child, state[attribute])), toJson(desiredOf(child, fresh[attribute]))));
    const shown = { ...state, ...dict(changed.map(({ attribute }) => [attribute, fresh[attribute]])) };
    return withOutputs(shape, shown, outputs, 'all') as Attributes;
  }
}
