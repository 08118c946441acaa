import { declaredAt } from './declared';
import { aligned, withPropertyNames } from './real';
import { DiagnosticError, fix } from '../../core/diagnostic';
import { dict, Json, JsonObject, Path } from '../../core/json';
import { Lifecycle } from '../../engine/lifecycle';
import { match } from '../../engine/drift/match';
import { list } from '../../engine/optional-methods';
import { isListScope, keyProperties } from '../../schema/list-shapes';
import { ObjectShape, Property } from '../../schema/shape';

/** An object as `list` gave it. */
export interface Listed {
  readonly id: string;
  readonly real: JsonObject;
}

const SHOWN_IDS = 5;

export { keyProperties };

export function canFindByKey(lifecycle: Lifecycle, shape: ObjectShape): boolean {
  return keyProperties(shape).length > 0 && lifecycle.can('list');
}

/** The objects that have each value of `filter`, in the order of their IDs. The handler gets the filter, but need not apply it. */
export async function listMatching(lifecycle: Lifecycle, shape: ObjectShape, filter: JsonObject): Promise<Listed[]> {
  if (!lifecycle.can('list')) {
    const { name, advice } = lifecycle;
    throw new DiagnosticError(`${name} cannot be listed`, [`The type has no ${advice.nameOf('list')}.`, advice.howToAdd('list')]);
  }
  const tolerance = { known: (path: Path) => declaredAt(shape, path).rewrites };
  const scope = shape.properties.filter(isListScope).map(({ name }) => name);
  const wanted = dict(Object.entries(filter).filter(([name]) => !scope.includes(name)));
  // A write-only value is never read, so no object is known to have it.
  const matches = ({ real }: Listed): boolean => match(wanted, aligned(shape, real, wanted, true), tolerance).differences.length === 0;
  const all = (await list(lifecycle, filter)).map(({ id, real }) => ({ id, real: withPropertyNames(shape, real) as JsonObject }));
  // Pages that overlap give an object twice.
  const byId = new Map(all.filter(matches).map((object) => [object.id, object]));
  return [...byId.values()].sort((left, right) => (left.id < right.id ? -1 : 1));
}

/**
 * The object whose `x-key` properties are those of `desired`. A key that `desired` lacks must be absent from the object too, and
 * a value with no key at all identifies nothing. It throws if several objects match, or if the handler has no `list`.
 * `scope` names the properties that say where to look, such as parents.
 */
export async function findByKey(
  lifecycle: Lifecycle, shape: ObjectShape, desired: Json, scope: readonly string[] = [],
): Promise<Listed | undefined> {
  const keys = keyProperties(shape);
  const given = keysIn(shape, desired);
  if (given.length === 0) return undefined;
  const place = shape.properties.filter((property) => scope.includes(property.name) && valueOf(desired, property) !== null);
  const candidates = await listMatching(lifecycle, shape, dict([...place, ...given].map((key) => [key.name, valueOf(desired, key)])));
  const found = candidates.filter(({ real }) => keys.every((key) => given.includes(key) || valueOf(real, key) === null));
  return atMostOne(found, lifecycle, given);
}

/** The `x-key` properties that have a value. */
export function keysIn(shape: ObjectShape, desired: Json): Property[] {
  return keyProperties(shape).filter((key) => valueOf(desired, key) !== null);
}

function valueOf(value: Json, { name }: Property): Json {
  return (value as JsonObject | null)?.[name] ?? null;
}

/** `keys` are the properties that the objects were found by. */
export function atMostOne(found: readonly Listed[], lifecycle: Lifecycle, keys: readonly Property[]): Listed | undefined {
  if (found.length <= 1) return found[0];
  const ids = found.slice(0, SHOWN_IDS).map(({ id }) => `"${id}"`).join(', ');
  const how = lifecycle.advice.isOpenApi ? 'give more properties key: true in overrides' : 'mark enough properties x-key';
  const cause = `Their IDs are ${ids}${found.length > SHOWN_IDS ? ' and more' : ''}.`;
  throw new DiagnosticError(
    `${lifecycle.name}: ${found.length} objects have the same ${keys.map(({ attribute }) => attribute).join(' and ')}`,
    [cause, 'Name one by its ID.', fix('definition', `To tell them apart, ${how}.`)],
  );
}
