import { dict, equalJson, isJsonObject, Json, JsonObject, mapValues } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { orElse } from '../../core/or-else';
import { mergeOver } from '../../engine/outputs';
import { ObjectRecord } from '../../engine/record';
import { formerNames } from '../../schema/evolution';
import { snakeCase } from '../../schema/names';
import { ObjectShape, Property, Shape } from '../../schema/shape';
import { settablePart, without } from '../../resources/typed/unset-walks';
import { asPrimitive } from '../../resources/typed/values';
import { mapShape } from '../../resources/typed/walk';

/* Reads the attributes that an earlier version of a provider stored. Terraform gives an upgrade nothing else. */

/** Stored attributes under today's names. Their values keep their spelling. */
export function withRenames(root: Shape, stored: Json): Json {
  return mapShape(root, stored, {
    object: ({ properties }, fields) => dict([...Object.entries(fields), ...properties.flatMap((property): [string, Json][] => {
      const source = sourceOf(property, fields, properties);
      if (source === undefined) return [];
      const version = property.writeOnly ? fields[`${source}_wo_version`] : undefined;
      const value: [string, Json] = [property.attribute, withRenames(property.shape, fields[source])];
      return version === undefined ? [value] : [value, [`${property.attribute}_wo_version`, version]];
    })]),
    leaf: (shape, value) => asPrimitive(shape, value) ?? value,
  });
}

/**
 * What the author's `upgrade` gets. An attribute that the schema no longer has keeps its name in snake case, and is in both values,
 * since nothing says whether it was read-only.
 */
export function storedValues(shape: ObjectShape, stored: JsonObject): { desired: JsonObject; outputs: JsonObject } {
  const isOurs = (name: string): boolean => ['id', 'timeouts'].includes(name) || /_wo(_version)?$/.test(name);
  const own = dict(Object.entries(stored).filter(([name]) => !isOurs(name) || shape.properties.some((it) => it.attribute === name)));
  return { desired: valueOf(shape, own, false) as JsonObject, outputs: valueOf(shape, own, true) as JsonObject };
}

/**
 * The value that delete gets. A built resource plans nothing for an edit that the object already has, so `applied` may be out of date.
 * But until a refresh, `observed` lacks each renamed attribute, which Terraform has removed before the upgrade.
 */
export function valueToDelete(shape: ObjectShape, { applied, observed }: ObjectRecord): JsonObject {
  const isRenamed = (property: Property): boolean => formerNames(property).length > 0 || 'x-attribute' in property.shape.keywords;
  const left = settablePart(shape, without(shape, applied, [observed], isRenamed)) as JsonObject;
  const changed = Object.entries(observed as JsonObject).filter(([name, value]) => !equalJson(value, left[name]));
  return mergeOver(applied as JsonObject, dict(changed));
}

function valueOf(shape: Shape | undefined, stored: Json, withOutputs: boolean): Json {
  if (isDynamic(stored) && shape?.kind !== 'object' && shape?.kind !== 'map') return (stored as JsonObject).value;
  if (shape?.kind === 'json' && typeof stored === 'string') return parsedOrText(stored);
  const item = shape && 'item' in shape ? shape.item : undefined;
  if (Array.isArray(stored)) return stored.map((each) => valueOf(item, each, withOutputs));
  if (!isJsonObject(stored)) return stored;
  if (shape?.kind === 'map') return mapValues(stored, (each) => valueOf(item, each, withOutputs));
  const properties = shape?.kind === 'object' ? shape.properties : [];
  return dict(Object.entries(stored).flatMap(([attribute, value]): [string, Json][] => {
    const property = properties.find((it) => sourceOf(it, stored, properties) === attribute);
    const isLeftOut = value === null || (property?.readOnly && !withOutputs);
    return isLeftOut ? [] : [[property?.name ?? attribute, valueOf(property?.shape, value, withOutputs)]];
  }));
}

function sourceOf(property: Property, stored: JsonObject, siblings: readonly Property[]): string | undefined {
  // A name that is reserved got an underscore. A property had its own name before it got `x-attribute`.
  const former = [...'x-attribute' in property.shape.keywords && property.name !== 'id' ? [property.name] : [], ...formerNames(property)]
    .flatMap((name) => [`${snakeCase(name)}_`, snakeCase(name)]).filter((name) => !siblings.some(({ attribute }) => attribute === name));
  return [property.attribute, ...former].find((name) => Object.hasOwn(stored, name));
}

/** Stored JSON wraps a dynamic value with its type. */
function isDynamic(value: Json): boolean {
  if (!isJsonObject(value) || Object.keys(value).sort().join() !== 'type,value') return false;
  return Array.isArray(value.type) || ['string', 'number', 'bool'].includes(value.type as string);
}

function parsedOrText(text: string): Json {
  return orElse(text, () => parseJson(text));
}
