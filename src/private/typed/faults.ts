import { isToken } from '../values';
import { Decimal } from '../../../provider/core/decimal';
import { dict, Path } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { writeJson } from '../../../provider/core/json-write';
import { formatPath } from '../../../provider/core/paths';
import { JsonSchema } from '../../../provider/settings/types';
import { blockBodyOf, isBlockList, keepsEmptyList } from '../../../provider/schema/blocks';
import { checkValue, Fault, PartialJson, PENDING } from '../../../provider/schema/check/value';
import { isSettled } from '../../../provider/schema/check/visit';
import { isSecret, ObjectShape, Shape, shapesAlong } from '../../../provider/schema/shape';

/*
 * Finds, at synth, the values that the provider is certain to reject in a plan (see resources/typed/validate.ts). A value that Terraform or
 * the provider may still supply or convert is marked `PENDING`, and never causes an error here.
 */

const MAX_REPORTS = 20;

type Attributes = Record<string, unknown>;

/** A message for each fault in a typed resource's arguments. `overridden` lists those that an escape hatch sets. */
export function faultsOf(schema: JsonSchema, shape: ObjectShape, args: Attributes, overridden: readonly string[]): string[] {
  const writeOnly = (args.write_only ?? {}) as Attributes;
  const attributes = dict(shape.properties.map(({ attribute, writeOnly: isWriteOnly, shape: child }) => {
    const isOverridden = overridden.includes(attribute) || (isWriteOnly && overridden.includes('write_only'))
      || (blockBodyOf(child) && overridden.includes('dynamic'));
    return [attribute, isOverridden ? PENDING : own(writeOnly, attribute) ?? own(args, attribute)];
  }));
  const messages = checkValue(schema, sentValue(shape, attributes, true)).faults.flatMap((fault) => {
    const place = locate(shape, fault.path);
    const first = shape.properties.find(({ name }) => name === fault.path[0]);
    const prop = first && own(writeOnly, first.attribute) !== undefined ? 'writeOnly' : 'desired';
    return place ? [`${formatPath([prop, ...place.path])} does not suit the schema. ${reasonOf(fault, place.isSecret)}`] : [];
  });
  return [...new Set(messages)].slice(0, MAX_REPORTS);
}

function reasonOf({ keyword, message }: Fault, isHidden: boolean): string {
  return isHidden && keyword !== 'required' ? `It breaks the schema's "${keyword}".` : message;
}

/** The part of a path that an error may show. It is `undefined` for a property with no attribute, where the provider only warns. */
function locate(root: Shape, path: Path): { path: Path; isSecret: boolean } | undefined {
  const shapes = [root, ...shapesAlong(root, path)];
  if (path.some((_, index) => shapes[index]?.kind === 'object' && !shapes[index + 1])) return undefined;
  const secret = shapes.findIndex((shape, index) => index > 0 && shape !== undefined && isSecret(shape));
  return { path: secret < 0 ? path : path.slice(0, secret), isSecret: secret >= 0 };
}

/** The value that a handler would receive for these attributes, with the schema's names. `shape` is absent inside a dynamic value. */
function sentValue(shape: Shape | undefined, value: unknown, hasDefaults: boolean): PartialJson {
  if (value === null || value === undefined) return null;
  if (value === PENDING || isToken(value)) return PENDING;
  if (typeof value !== 'object') return converted(shape?.kind, value);
  const item = shape && 'item' in shape ? shape.item : undefined;
  if (Array.isArray(value)) {
    // The provider sorts a set before it compares it with `enum` or `const`.
    if (shape?.kind === 'set' && (shape.keywords.enum ?? shape.keywords.const)) return PENDING;
    return (shape?.kind === 'set' ? distinct(shape.item, value) : value).map((element) => sentValue(item, element, hasDefaults));
  }
  if (shape?.kind === 'object') return sentObject(shape, value as Attributes, hasDefaults);
  if (Object.keys(value).some(isToken)) return PENDING;
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  // CDKTF may drop a null on its way into the JSON.
  return dict(entries.map(([key, member]) => [key.normalize(), sentValue(item, member ?? PENDING, hasDefaults)]));
}

function sentObject({ properties }: ObjectShape, attributes: Attributes, hasDefaults: boolean): PartialJson {
  return dict(properties.filter(({ readOnly }) => !readOnly).flatMap((property): [string, PartialJson][] => {
    const { name, attribute, required, shape } = property;
    const given = own(attributes, attribute);
    const hasNoBlocks = isBlockList(shape) && (given === undefined || (Array.isArray(given) && given.length === 0));
    const value = hasNoBlocks ? (keepsEmptyList(property) ? [] : undefined) : given;
    if (value !== undefined) return [[name, sentValue(shape, value, hasDefaults)]];
    if (hasDefaults && shape.keywords.default !== undefined) return [[name, PENDING]];
    return required && shape.nullable ? [[name, null]] : [];
  }));
}

/** Terraform converts a number or a boolean to a string, and the reverse. */
function converted(kind: Shape['kind'] | undefined, value: unknown): PartialJson {
  if (typeof value !== 'string') return kind === 'string' ? String(fromPlain(value)) : fromPlain(value);
  if (kind === 'number' && /\d|inf/i.test(value)) return Decimal.parse(value) ?? PENDING;
  if (kind === 'boolean' && /^(true|false|1|0)$/.test(value)) return value === 'true' || value === '1';
  return value.normalize();
}

/** Terraform drops the duplicates from a set. */
function distinct(item: Shape, elements: readonly unknown[]): unknown[] {
  return [...new Map(elements.map((element, index) => {
    const written = sentValue(item, element, false);
    return [isSettled(written) ? writeJson(written) : index, element];
  })).values()];
}

/** To Terraform, null is the same as absent. */
function own(attributes: Attributes, name: string): unknown {
  return Object.hasOwn(attributes, name) ? attributes[name] ?? undefined : undefined;
}
