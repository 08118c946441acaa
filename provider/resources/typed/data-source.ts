import { DefinedType } from './definitions';
import { atMostOne, keyProperties, listMatching } from './keys';
import { attributesOf, desiredOf } from './values';
import { dict, Json, JsonObject } from '../../core/json';
import { DiagnosticError, fix } from '../../core/diagnostic';
import { valueAt } from '../../core/paths';
import { factsOf } from '../../engine/handler-facts';
import { Lifecycle } from '../../engine/lifecycle';
import { refuseAltered } from '../../engine/withheld';
import { GONE } from '../../handlers/handler';
import { toJson } from '../../protocol/convert';
import { ConfigRequest } from '../../protocol/messages';
import { Attributes } from '../../protocol/value';
import { filterShape } from '../../schema/list-shapes';
import { ObjectShape, Property } from '../../schema/shape';

interface Found {
  readonly id: string | null;
  readonly real: Json;
}

export function validateLookup({ config }: ConfigRequest): void {
  if (Object.values(config).some((value) => value !== null)) return;
  throw new DiagnosticError('Nothing says which object to read', 'Set id, or the attributes that identify the object.');
}

/** A read that expects an ID may return any object when it gets none. */
export function requireIdOrKey(name: string, shape: ObjectShape, canList: boolean, config: Attributes): void {
  const keys = canList ? keyProperties(shape).map(({ attribute }) => attribute) : [];
  if (config.id === null ? keys.some((key) => config[key] !== null) : config.id !== '') return;
  throw new DiagnosticError(`${name}: id is missing`, [
    `Set id to the ID of the object to read${keys.length > 0 ? `, or find the object by ${keys.join(' and ')}` : ''}.`,
    fix('definition', 'If read can find an object without its ID, set lookup: true on the resource.'),
  ], ['id']);
}

/** Reads an object of a defined type, by its ID, by its `x-key` properties, or by whichever attributes the handler finds it with. */
export async function readObject(lifecycle: Lifecycle, { shape, settings }: DefinedType, config: Attributes): Promise<Attributes> {
  const keys = keyProperties(shape).filter(({ attribute }) => config[attribute] !== null);
  const isNamed = keys.some(({ name }) => factsOf(settings).readsBy.includes(name));
  const isByKey = config.id === null && keys.length > 0 && !isNamed && lifecycle.can('list');
  const { id, real } = await (isByKey ? findInList(lifecycle, shape, config, keys) : readOne(lifecycle, shape, config));
  refuseAltered(lifecycle, shape.properties.map(({ name, attribute }) => (config[attribute] === null ? valueAt(real, [name]) : null)));
  const given = dict(Object.entries(config).filter(([, value]) => value !== null));
  return { ...attributesOf(shape, real, () => null) as Attributes, id, ...given };
}

/** State repeats every attribute that is set, so the object must match all of them, and not only the keys. */
async function findInList(lifecycle: Lifecycle, shape: ObjectShape, config: Attributes, keys: readonly Property[]): Promise<Found> {
  const filter = toJson(desiredOf(filterShape(shape), config)) as JsonObject;
  const found = atMostOne(await listMatching(lifecycle, shape, filter), lifecycle, keys);
  if (found) return found;
  const names = Object.keys(config).filter((name) => config[name] !== null).join(' and ');
  throw new DiagnosticError(`${lifecycle.name}: no such object`, `List gives no object with this ${names}. Check the values.`);
}

async function readOne(lifecycle: Lifecycle, shape: ObjectShape, config: Attributes): Promise<Found> {
  const id = config.id === null ? undefined : String(config.id);
  if (!lifecycle.can('read')) {
    const { name, advice } = lifecycle;
    throw new DiagnosticError(`${name} cannot be read`, [`The type has no ${advice.nameOf('read')}.`, advice.howToAdd('read')]);
  }
  const real = await lifecycle.read({ id, desired: toJson(desiredOf(shape, config)) });
  if (real === GONE) {
    const which = id === undefined ? 'these attributes' : `the ID "${id}"`;
    throw new DiagnosticError(`${lifecycle.name}: no such object`, `Read says that there is no object with ${which}. Check the arguments.`);
  }
  const foundId = (real as JsonObject).id ?? null;
  return { id: foundId === null ? null : String(foundId), real };
}
