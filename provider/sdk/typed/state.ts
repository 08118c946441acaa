import { createHash } from 'node:crypto';
import { DefinedType } from './definitions';
import { attributesOf, desiredOf, mapItems, withOutputs } from './values';
import { equalJson, isJsonObject, Json, JsonObject, record } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { writeJson } from '../../core/json-write';
import { MAX_DEPTH } from '../../core/limits';
import { DiagnosticError } from '../../core/diagnostic';
import { Shape } from '../../schema/shape';
import { inferType, toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { Tracked } from '../tracked';

/**
 * The `memo` of a typed resource: the object in the schema's own names. Attributes can be made again from it,
 * which is how state survives a change of the schema. Empty outputs are left out. A released format.
 */
export interface TypedMemo extends Omit<Tracked, 'id'> {
  /** The digest of the types and names that the attributes were written with. */
  readonly layout: string;
  /** The last update failed. */
  readonly failed?: boolean;
  /** `applied` is what read gave: nothing has been applied since the import. */
  readonly imported?: boolean;
}

function readTypedMemo(attribute: Value): TypedMemo {
  return { reported: record(), outputs: record(), ...parseJson(String(attribute), MAX_DEPTH + 1) as JsonObject } as unknown as TypedMemo;
}

export function trackedIn(state: Attributes): Tracked & TypedMemo {
  return { ...readTypedMemo(state.memo), id: String(state.id) };
}

/** Reads and writes the state of one type. */
export class Layout {
  private readonly digest: string;

  public constructor(private readonly type: DefinedType) {
    const outline = JSON.stringify(type.shape, (key, value: unknown) => (key === 'keywords' ? undefined : value));
    this.digest = createHash('sha256').update(outline).digest('hex').slice(0, 16);
  }

  public memo({ applied, reported, outputs }: Omit<Tracked, 'id'>, flags: Pick<TypedMemo, 'failed' | 'imported'> = {}): string {
    const { properties } = this.type.shape;
    const secret = new Set(properties.filter(({ writeOnly }) => writeOnly).map(({ name }) => name));
    const declared = new Set(properties.map(({ name }) => name));
    const pick = (source: JsonObject, keep: (key: string) => boolean): JsonObject =>
      record(
        Object.entries(source).filter(([key, value]) => keep(key) && !secret.has(key) && !equalJson(value, (applied as JsonObject)[key])),
      );
    const parts = { reported: pick(reported, () => true), outputs: pick(outputs, (key) => declared.has(key) || key in reported) };
    return writeJson({
      layout: this.digest,
      applied,
      ...record(Object.entries(parts).filter(([, part]) => Object.keys(part).length > 0)),
      ...flags.failed && { failed: true },
      ...flags.imported && { imported: true },
    });
  }

  /** State that shows this value and these outputs. Attributes that already do keep their spelling. */
  public showing(state: Attributes, value: Json, outputs: JsonObject): Attributes {
    const { shape } = this.type;
    const fresh = attributesOf(shape, value, () => null) as Attributes;
    const changed = shape.properties.filter(({ attribute, shape: child }) =>
      !equalJson(toJson(desiredOf(child, state[attribute])), toJson(desiredOf(child, fresh[attribute]))));
    const shown = { ...state, ...record(changed.map(({ attribute }) => [attribute, fresh[attribute]])) };
    return withOutputs(shape, shown, outputs, 'all') as Attributes;
  }

  /** Stored JSON for today's schema. */
  public upgrade(stored: JsonObject): JsonObject {
    const memo = readTypedMemo(stored.memo);
    if (memo.layout === this.digest) return stored;
    const { shape, name } = this.type;
    const attributes = attributesOf(shape, memo.applied, (path, expected) => {
      throw new DiagnosticError(
        `The schema of the type "${name}" no longer fits the object "${String(stored.id)}"`,
        `Its ${path.join('.')} cannot be converted to a ${expected.kind}. State is unchanged. Restore that property's type, `
        + 'or let it take both with oneOf and apply the new value first.',
      );
    });
    const applied = toJson(desiredOf(shape, attributes));
    const { id, construct = null, write_only_version: version = null } = stored;
    const body = asStored(shape, withOutputs(shape, attributes, memo.outputs, 'all')) as JsonObject;
    return { ...body, id, construct, write_only_version: version, memo: this.memo({ ...memo, applied }, memo) };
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
