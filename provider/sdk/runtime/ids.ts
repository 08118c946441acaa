import { bindingOf } from './binding';
import { shownName } from './names';
import { Decimal } from '../../core/decimal';
import { exactId, shownId } from '../../core/escaped-id';
import { dict, Json, JsonObject } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { orElse } from '../../core/or-else';
import { isKnown, toJson } from '../../protocol/convert';
import { Attribute } from '../../protocol/schema';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { asPrimitive, desiredOf } from '../../resources/typed/values';
import { flatten } from '../../schema/flatten';
import { keyProperties } from '../../schema/list-shapes';
import { ObjectShape, Property } from '../../schema/shape';
import { DefinedType } from '../../resources/typed/definitions';
import { ResourceDefinition } from '../resource';

/**
 * How the attributes of a built resource give its ID. They must, because Terraform drops the private state of a tainted resource, and
 * another provider wrote none of ours.
 */
export class Ids {
  /** The properties that the ID is made of, unless it has an attribute of its own. There may be none. */
  public readonly parts?: readonly Property[];
  private readonly shape: ObjectShape;
  private readonly type: 'string' | 'number';

  public constructor({ shape, schema }: DefinedType, { idAttribute = true, identity = [], http }: ResourceDefinition) {
    this.shape = shape;
    const argument = shape.properties.filter(({ shownAs }) => shownAs === 'id');
    const named = identity.flatMap((name) => shape.properties.filter((property) => property.name === name));
    if (argument.length > 0) this.parts = argument;
    else if (!idAttribute) this.parts = named.length > 0 ? named : keyProperties(shape);
    const declared = flatten((shape.keywords.properties as Record<string, unknown>).id ?? {}, schema).keywords;
    // The ID of an object in a REST API may hold its parents too.
    this.type = !http && declared.readOnly === true && ['number', 'integer'].includes(String(declared.type)) ? 'number' : 'string';
  }

  /** The ID's own attribute, if it has one. */
  public get attributes(): Record<string, Attribute> {
    return this.parts ? {} : { id: { type: this.type, computed: true, description: 'The object\'s ID.' } };
  }

  /** The value of that attribute. */
  public show(id: Value): Attributes {
    if (this.parts) return {};
    return { id: this.type === 'number' && typeof id === 'string' ? Decimal.parse(id) ?? null : shownId(id) };
  }

  /** The exact ID that these attributes give. They have their inner names. */
  public in(attributes: Attributes): Value {
    const { id = null } = attributes;
    if (!this.parts) return id instanceof Decimal ? String(id) : exactId(id);
    const parts = this.parts.map(({ attribute }) => attributes[attribute] ?? null);
    const values = parts.length > 0 ? parts : [desiredOf(this.shape, attributes)];
    if (!isKnown(values)) return UNKNOWN;
    return this.parts.length > 0 ? joined(values.map(toJson)) : hashOf(toJson(values)).slice(0, 32);
  }

  /** The ID of a value that has the schema's names, if the ID is made of properties. */
  public of(value: Readonly<Record<string, unknown>>): string | undefined {
    return joined(this.parts?.map(({ name }) => value[name]) ?? []) ?? undefined;
  }

  /** The reverse of `of`. It is empty for an ID of another form. */
  public valuesIn(id: string): JsonObject {
    const { parts = [] } = this;
    const texts = parts.length === 1 ? [id] : id.split('/').map((text) => orElse(text, () => decodeURIComponent(text)));
    if (texts.length !== parts.length) return dict();
    return dict(parts.flatMap(({ name, shape, readOnly }, index): [string, Json][] => {
      const value = readOnly || texts[index] === '' ? undefined : asPrimitive(shape, texts[index]);
      return value === undefined ? [] : [[name, value]];
    }));
  }

  /** Names the attributes that give the ID, for a message. */
  public get source(): string {
    return this.parts?.map(shownName).join(' and ') ?? 'id';
  }
}

/** As `Ids`, but a type of `openApiResources` also makes the ID in its `id` attribute of the properties in its `identity`. */
export function namingIds(type: DefinedType, resource: ResourceDefinition): Ids {
  return new Ids(type, bindingOf(resource) && resource.identity ? { ...resource, idAttribute: false } : resource);
}

function joined(values: readonly unknown[]): string | null {
  const texts = values.map((value) => String(value ?? ''));
  if (texts.every((text) => text === '')) return null;
  return texts.length === 1 ? texts[0] : texts.map((text) => text.replace(/[%/]/g, encodeURIComponent)).join('/');
}

type Fields = Record<string, unknown>;

/** Where the ID is made of properties, makes the methods report that ID and no other, which a later run could not know. */
export function withMadeIds(resource: ResourceDefinition, ids: Ids): ResourceDefinition {
  if (!ids.parts) return resource;
  const withId = (result: unknown, known: Fields = {}): unknown => {
    if (typeof (result ?? {}) !== 'object' || Array.isArray(result)) return result;
    const given = Object.entries(result ?? {}).filter(([, value]) => value !== null && value !== undefined);
    return { ...result as Fields, id: ids.of({ ...known, ...Object.fromEntries(given) }) };
  };
  const writing = (method: ResourceDefinition['create']): ResourceDefinition['create'] => method
    && (async (context: { desired: Fields; outputs: Fields }): Promise<unknown> =>
      withId(await method.call(resource, context), { ...context.outputs, ...context.desired }));
  const { create, update, list } = resource;
  return {
    ...resource,
    create: writing(create),
    update: writing(update),
    list: list && (async (context: unknown): Promise<unknown> => {
      const items = await list.call(resource, context);
      return Array.isArray(items) && ids.parts?.length ? items.map((item) => withId(item)) : items;
    }),
  };
}
