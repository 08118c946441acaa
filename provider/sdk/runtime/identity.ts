import { Ids } from './ids';
import { shownName } from './names';
import { DiagnosticError } from '../../core/diagnostic';
import { exactId } from '../../core/escaped-id';
import { dict, equalJson, Json, JsonObject } from '../../core/json';
import { idIn } from '../../engine/kinds';
import { Lifecycle } from '../../engine/lifecycle';
import { GONE } from '../../handlers/handler';
import { toJson } from '../../protocol/convert';
import { IdentitySchema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { DefinedType } from '../../resources/typed/definitions';
import { atMostOne, listMatching } from '../../resources/typed/keys';
import { ObjectShape, Property } from '../../schema/shape';
import { StandInSettings } from '../stand-in';

export function hasIdentity({ identity, idAttribute = true }: StandInSettings): boolean {
  return identity ? identity.length > 0 : idAttribute;
}

export function identitySchemaOf({ properties }: ObjectShape, { identity = ['id'], identityVersion = 0 }: StandInSettings): IdentitySchema {
  const attributes = identity.map((name) => {
    const property = name === 'id' ? undefined : properties.find((it) => it.name === name);
    const isOptional = property !== undefined && !property.required && !property.readOnly;
    return { name: property ? shownName(property) : name, isOptional };
  });
  return { version: identityVersion, attributes };
}

/** The object that an import block's `identity` names: its ID, and the settable values that the identity gives. */
export async function objectNamedBy(
  identity: Attributes, { shape }: DefinedType, ids: Ids, open: () => Promise<Lifecycle>,
): Promise<{ id: string; known: JsonObject }> {
  const given = shape.properties.filter((property) => (identity[shownName(property)] ?? null) !== null);
  const valuesOf = (properties: readonly Property[]): JsonObject =>
    dict<Json>(properties.map((property) => [property.name, toJson(identity[shownName(property)])]));
  const [values, known] = [valuesOf(given), valuesOf(given.filter(({ readOnly }) => !readOnly))];
  const named = ids.parts ? ids.of(values) : (identity.id ?? null) === null ? undefined : exactId(String(identity.id));
  if (named !== undefined) return { id: named, known };

  const lifecycle = await open();
  const search = async (): Promise<string | undefined> => {
    if (lifecycle.can('list')) return atMostOne(await listMatching(lifecycle, shape, values), lifecycle, given)?.id;
    const real = lifecycle.can('read') ? await lifecycle.read({ desired: values }) : GONE;
    // A read that needs the ID may give any object.
    const isSame = real !== GONE && given.every(({ name }) => equalJson((real as JsonObject)[name], values[name]));
    return isSame ? idIn(real as JsonObject) : undefined;
  };
  const id = await search();
  if (id !== undefined) return { id, known };
  throw new DiagnosticError(
    `${lifecycle.name}: cannot import by this identity`,
    `No object was found with this ${given.map(shownName).join(' and ')}. Check the values, or import the object by its ID.`,
  );
}
