import { dict } from '../../core/json';
import { oncePerObject } from '../../core/lazy';
import { badName, OWN_NAMES, snakeCase } from '../../schema/names';
import { ObjectShape, Property } from '../../schema/shape';
import { ResourceDefinition } from '../resource';

/*
 * A typed resource keeps some attribute names for itself, so a property with such a name has an underscore after it. A built provider
 * does not show those attributes, and gives the property its own name back wherever Terraform sees it.
 */

/** A REST API's own `id` need not be all of the object's ID, so there that name stays taken. */
export function freeNamesOf({ http }: ResourceDefinition): string[] {
  return OWN_NAMES.filter((name) => name !== 'id' || !http);
}

/** Sets `shownAs` on the properties that ask for one of these names. */
export function withFreeNames(shape: ObjectShape, free: readonly string[]): ObjectShape {
  const wanted = ({ name, shape: { keywords } }: Property): unknown => keywords['x-attribute'] ?? snakeCase(name);
  const names = new Map(free.map((name) => {
    const rivals = shape.properties.filter((property) => wanted(property) === name);
    const [chosen] = rivals.filter((property) => 'x-attribute' in property.shape.keywords);
    if (chosen && rivals.length > 1) throw badName(chosen.name, name, 'Another property has that name.');
    return [rivals.sort((left, right) => left.attribute.length - right.attribute.length)[0], name];
  }));
  const properties = shape.properties.map((property): Property => {
    const shownAs = names.get(property);
    if (shownAs === undefined) return property;
    const { required, readOnly, shape: own } = property;
    // An object has an ID even if the configuration gives none.
    const isChosen = shownAs === 'id' && !required && !readOnly && own.keywords.default === undefined;
    return { ...property, shownAs, ...isChosen && { shape: { ...own, keywords: { ...own.keywords, 'x-computed': true } } } };
  });
  return { ...shape, properties };
}

/** The shape for data sources and lists. They have an `id` of their own, and none of the other attributes of a typed resource. */
export function lookupShape(shape: ObjectShape): ObjectShape {
  const properties = shape.properties.filter(({ shownAs }) => shownAs !== 'id');
  return { ...shape, properties: properties.map((property) => ({ ...property, attribute: shownName(property) })) };
}

export function shownName({ shownAs, attribute }: Property): string {
  return shownAs ?? attribute;
}

/** Gives the attributes that Terraform shows the names that they have inside. */
export function inward<T>(shape: ObjectShape, shown: Readonly<Record<string, T>>): Readonly<Record<string, T>> {
  // State of an earlier release has the inner names.
  return rename(shown, pairsOf(shape).filter(([inner]) => !Object.hasOwn(shown, inner)).map(([inner, outer]) => [outer, inner]));
}

export function outward<T>(shape: ObjectShape, inner: Readonly<Record<string, T>>): Readonly<Record<string, T>> {
  return rename(inner, pairsOf(shape));
}

const pairsOf = oncePerObject(({ properties }: ObjectShape): readonly [inner: string, outer: string][] =>
  properties.filter(({ shownAs }) => shownAs !== undefined).flatMap(({ attribute, shownAs, writeOnly }) =>
    ['', ...writeOnly ? ['_wo', '_wo_version'] : []].map((suffix): [string, string] => [attribute + suffix, shownAs + suffix])));

function rename<T>(source: Readonly<Record<string, T>>, pairs: readonly [string, string][]): Readonly<Record<string, T>> {
  if (pairs.length === 0) return source;
  const names = new Map(pairs);
  return dict(Object.entries(source).map(([name, value]) => [names.get(name) ?? name, value]));
}
