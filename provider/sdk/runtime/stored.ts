import { dict, isJsonObject, Json, JsonObject, mapValues } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { orElse } from '../../core/or-else';
import { formerNames } from '../../schema/evolution';
import { snakeCase } from '../../schema/names';
import { ObjectShape, Property, Shape } from '../../schema/shape';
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
