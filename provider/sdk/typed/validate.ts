import { dereference, Schema, validate } from '@cfworker/json-schema';
import { DefinedType } from './definitions';
import { isMandatory } from './schema';
import { desiredOf } from './values';
import { Json, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { DiagnosticError } from '../../core/diagnostic';
import { formatPath } from '../../core/paths';
import { CONSTRAINTS } from '../../schema/flatten';
import { isSecret, Shape } from '../../schema/shape';
import { JsonSchema } from '../../core/types';
import { inferType, isAttributes, isKnown, toJson, unwrap } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes, Unknown, Value } from '../../protocol/value';

/** Reports each known value that breaks the schema, at its attribute. */
export function validateConfig(type: DefinedType, config: Attributes, call: Call): void {
  const refuse = (path: Path, fault: string): void => {
    const detail = `${fault} Change it to suit the schema of the type "${type.name}".`;
    call.fail(new DiagnosticError(`Invalid ${formatPath(path)}`, detail, path));
  };

  const visit = (shape: Shape, value: Value, path: Path, secret: boolean): void => {
    if (value === null || value instanceof Unknown) return;
    if (shape.kind === 'object') {
      for (const { attribute, shape: child, readOnly } of shape.properties) {
        if (!readOnly) visit(child, (value as Attributes)[attribute] ?? null, [...path, attribute], secret || isSecret(child));
      }
      return;
    }
    if ('item' in shape) {
      for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value as Attributes)) {
        // A set's elements have no path of their own, and a secret's keys are part of it.
        visit(shape.item, item, shape.kind === 'set' || secret ? path : [...path, key], secret);
      }
    }
    const fault = isKnown(value) && faultOf(type, shape, value, secret);
    if (fault) refuse(path, fault);
  };
  visit(type.shape, config, [], false);

  const given = unwrap(config.write_only ?? null);
  if (given instanceof Unknown) return;
  if (given !== null && !isAttributes(given)) return refuse(['write_only'], 'It must be an object.');
  const secrets = type.shape.properties.filter(({ writeOnly }) => writeOnly);
  const stray = Object.keys(given ?? {}).find((key) => !secrets.some(({ attribute }) => attribute === key));
  if (stray !== undefined) refuse(['write_only'], `"${stray}" is not a writeOnly attribute.`);
  for (const property of secrets) {
    const ways = [config[property.attribute], given?.[property.attribute] ?? null].filter((value) => value !== null).length;
    const value = given?.[property.attribute] ?? null;
    if (hasType(property.shape, value)) visit(property.shape, value, ['write_only', property.attribute], true);
    else refuse(['write_only', property.attribute], `It must be the ${property.shape.kind} that the attribute takes.`);
    if (ways > 1) refuse([property.attribute], 'It is also in write_only.');
    if (ways === 0 && isMandatory(property)) refuse([property.attribute], 'It is required, here or in write_only.');
  }
}

/** `write_only` is dynamic, so Terraform has not checked what is in it. */
function hasType(shape: Shape, value: Value): boolean {
  if (value === null || value instanceof Unknown || shape.kind === 'dynamic') return true;
  if (shape.kind === 'object') {
    return isAttributes(value) && Object.entries(value).every(([key, item]) =>
      shape.properties.some(({ attribute, shape: child }) => attribute === key && hasType(child, item)));
  }
  if ('item' in shape) {
    const isCollection = shape.kind === 'map' ? isAttributes(value) : Array.isArray(value);
    return isCollection && Object.values(value).every((item: Value) => hasType(shape.item, item));
  }
  return inferType(value) === ({ string: 'string', json: 'string', number: 'number', boolean: 'bool' } as const)[shape.kind];
}

/** It never quotes the value: a provider is not told which values are sensitive. */
function faultOf(type: DefinedType, shape: Shape, value: Value, secret: boolean): string | undefined {
  let json: Json;
  try {
    json = toJson(desiredOf(shape, value));
  } catch {
    return shape.kind === 'json' ? 'It must be a string of JSON, as jsonencode() gives.' : undefined;
  }
  const { keywords, kind } = shape;
  const own = Object.fromEntries(CONSTRAINTS.filter((keyword) => keyword in keywords).map((keyword) => [keyword, keywords[keyword]]));
  const isOpaque = kind === 'dynamic' || kind === 'json';
  const schema = (
    isOpaque ? { ...keywords, format: undefined } : { ...own, type: keywords.type === 'integer' ? 'integer' : undefined }
  ) as Schema;
  const isOld = typeof keywords.exclusiveMinimum === 'boolean' || typeof keywords.exclusiveMaximum === 'boolean';
  try {
    const { errors } = validate(JSON.parse(writeJson(json)), schema, isOld ? '4' : '2020-12', isOpaque ? lookupOf(type.schema) : {});
    if (errors.length === 0) return undefined;
    if (secret) return `It breaks the schema's "${errors[0].keyword}".`;
    const pattern = errors[0].keyword === 'pattern' ? ` The pattern is ${String(keywords.pattern)}.` : '';
    const reworded = errors.slice(0, 3).map(({ error }) => error.replace(/^-?\d\S* is /, 'It is ').replace(/^Instance/, 'The value'));
    return reworded.join(' ') + pattern;
  } catch {
    // A pattern in another dialect, or a reference that the validator cannot follow, leaves the check to the real API.
    return undefined;
  }
}

const lookups = new WeakMap<JsonSchema, Record<string, Schema | boolean>>();

/** The validator follows a reference by its text, for a schema that it has not seen whole. */
function lookupOf(root: JsonSchema): Record<string, Schema | boolean> {
  let lookup = lookups.get(root);
  if (!lookup) {
    const all = dereference(root as Schema);
    lookup = { ...all, ...Object.fromEntries(Object.entries(all).map(([uri, schema]) => [uri.replace(/^[^#]*#?/, '#'), schema])) };
    lookups.set(root, lookup);
  }
  return lookup;
}
