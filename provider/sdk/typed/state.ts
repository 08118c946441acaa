import { createHash } from 'node:crypto';
import { DefinedType } from './definitions';
import { StoredSettings } from './stored-settings';
import { attributesOf, desiredOf, mapItems, withOutputs } from './values';
import { DiagnosticError } from '../../core/diagnostic';
import { equalJson, isJsonObject, Json, JsonObject, record } from '../../core/json';
import { memoObject, memoText, parseMemo } from '../../engine/memo';
import { decodeIds, encodeIds, ObjectRecord, StoredIds } from '../../engine/record';
import { inferType, isKnown, toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { Shape } from '../../schema/shape';
import { StateCodec } from '../managed-type';

/**
 * The `memo` of a typed resource: the object in the schema's own names. Attributes can be made again from it,
 * which is how state survives a change of the schema. A released format.
 */
interface TypedMemo extends StoredIds, Partial<StoredSettings> {
  /** The digest of the types and names that the attributes were written with. */
  readonly layout: string;
  readonly applied: Json;
  /** These two leave out what repeats `applied`, and are left out when they are empty. */
  readonly reported?: JsonObject;
  readonly outputs?: JsonObject;
  /** The last update failed. */
  readonly failed?: boolean;
  /** `applied` is what read gave: nothing has been applied since the import. */
  readonly imported?: boolean;
}

function memoIn({ memo }: Attributes): TypedMemo {
  return memoObject(String(memo)) as unknown as TypedMemo;
}

/** State from before these were kept has none. */
export function storedSettingsIn(state: Attributes): StoredSettings | undefined {
  const { settings, creation } = typeof state.memo === 'string' ? memoIn(state) : {} as Partial<TypedMemo>;
  return creation === undefined ? undefined : { ...settings && { settings }, creation };
}

/** Reads and writes the state of one type. */
export class TypedCodec implements StateCodec {
  private readonly layout: string;

  public constructor(private readonly type: DefinedType, private readonly currentSettings: () => StoredSettings | undefined) {
    const outline = JSON.stringify(type.shape, (key, value: unknown) => (key === 'keywords' ? undefined : value));
    this.layout = createHash('sha256').update(outline).digest('hex').slice(0, 16);
  }

  public decode(state: Attributes): ObjectRecord {
    const memo = memoIn(state);
    const { applied, reported = record(), outputs = record(), imported, failed } = memo;
    const observed = imported ? applied : toJson(desiredOf(this.type.shape, state));
    const origin = imported ? 'imported' : 'created';
    return { ...decodeIds(memo, state.id), origin, applied, observed, reported, outputs, updateFailed: failed };
  }

  public encodeRefreshed(state: Attributes, found: ObjectRecord): Attributes {
    const { shape } = this.type;
    // Until the first apply, whatever read gives counts as applied.
    const real = found.origin === 'imported' ? toJson(desiredOf(shape, attributesOf(shape, found.outputs, () => null))) : undefined;
    const object = real === undefined ? found : { ...found, applied: real, observed: real };
    const memo = this.memo(object, object.id, storedSettingsIn(state) ?? this.currentSettings());
    return { ...this.showing(state, object.observed, object.outputs), id: object.id, memo };
  }

  public encodeApplied(planned: Attributes, object: ObjectRecord): Attributes {
    const id = isKnown(planned.id) ? planned.id : object.id;
    const attributes = withOutputs(this.type.shape, planned, object.outputs, 'unknown') as Attributes;
    return { ...attributes, id, memo: this.memo(object, id, this.currentSettings()) };
  }

  public encodeFailed(prior: Attributes, object: ObjectRecord): Attributes {
    return { ...prior, memo: this.memo(object, prior.id, storedSettingsIn(prior)) };
  }

  /** Stored JSON for today's schema. */
  public upgrade(stored: JsonObject): JsonObject {
    const memo = parseMemo(String(stored.memo)) as TypedMemo | undefined;
    // A mocked provider fills `memo` with random text.
    if (memo === undefined || memo.layout === this.layout) return stored;
    const { shape, name } = this.type;
    const attributes = attributesOf(shape, memo.applied, (path, expected) => {
      throw new DiagnosticError(
        `The schema of the type "${name}" no longer fits the object "${String(stored.id)}"`,
        `Its ${path.join('.')} cannot be converted to a ${expected.kind}. State is unchanged. Restore that property's type, `
        + 'or let it take both with oneOf and apply the new value first.',
      );
    });
    const { id, construct = null, write_only_version: version = null } = stored;
    const object = { ...this.decode({ id, memo: stored.memo }), applied: toJson(desiredOf(shape, attributes)) };
    const body = asStored(shape, withOutputs(shape, attributes, object.outputs, 'all')) as JsonObject;
    return { ...body, id, construct, write_only_version: version, memo: this.memo(object, id, storedSettingsIn(stored)) };
  }

  private memo(object: ObjectRecord, idAttribute: Value, settings: StoredSettings | undefined): string {
    const { applied, reported, outputs, updateFailed, origin } = object;
    const { properties } = this.type.shape;
    const secret = new Set(properties.filter(({ writeOnly }) => writeOnly).map(({ name }) => name));
    const declared = new Set(properties.map(({ name }) => name));
    const pick = (source: JsonObject, keep: (key: string) => boolean): JsonObject | undefined => {
      const entries = Object.entries(source).filter(([key]) => keep(key) && !secret.has(key));
      return entries.length > 0 ? record(entries) : undefined;
    };
    const isNew = (source: JsonObject, key: string): boolean => !equalJson(source[key], (applied as JsonObject)[key]);
    return memoText({
      layout: this.layout,
      applied,
      // A reported `id` shows that the ID is not one of our own making.
      reported: pick(reported, (key) => key === 'id' || isNew(reported, key)),
      outputs: pick(outputs, (key) => (declared.has(key) || key in reported) && isNew(outputs, key)),
      failed: updateFailed,
      imported: origin === 'imported',
      ...encodeIds(object, idAttribute),
      ...settings,
    } satisfies TypedMemo);
  }

  /** State that shows this value and these outputs. Attributes that already do keep their spelling. */
  private showing(state: Attributes, value: Json, outputs: JsonObject): Attributes {
    const { shape } = this.type;
    const fresh = attributesOf(shape, value, () => null) as Attributes;
    const changed = shape.properties.filter(({ attribute, shape: child }) =>
      !equalJson(toJson(desiredOf(child, state[attribute])), toJson(desiredOf(child, fresh[attribute]))));
    const shown = { ...state, ...record(changed.map(({ attribute }) => [attribute, fresh[attribute]])) };
    return withOutputs(shape, shown, outputs, 'all') as Attributes;
  }
}

/** Stored JSON wraps a dynamic value with its type. */
function asStored(shape: Shape, value: Value): Json {
  if (value === null) return null;
  if (shape.kind === 'dynamic') return { value: toJson(value), type: inferType(value) as Json };
  if ('item' in shape) return mapItems(value, (item) => asStored(shape.item, item)) as Json;
  if (shape.kind !== 'object' || !isJsonObject(value as Json)) return toJson(value);
  return record(shape.properties.map(({ attribute, shape: child }) => [attribute, asStored(child, (value as Attributes)[attribute])]));
}
