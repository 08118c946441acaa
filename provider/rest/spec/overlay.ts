import { jsonpath, JSONValue } from 'json-p3';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { exactDigits } from '../../core/json-plain';
import { isSchemaObject } from '../../schema/flatten';
import { parseText, readText } from '../../schema/documents/parse';

/* OpenAPI Overlay 1.0: https://spec.openapis.org/overlay/v1.0.0.html */

type Container = Record<string, unknown>;

const ACTION_FIELDS = ['target', 'description', 'update', 'remove'];

/** A copy of a spec, with the actions of an overlay file applied in order. */
export function withOverlay(spec: unknown, file: string): unknown {
  const overlay = parseText(readText(file), file);
  const { overlay: version, actions } = isSchemaObject(overlay) ? overlay : {} as Container;
  // YAML reads an unquoted 1.0 as a number.
  if (!/^1(\.0(\.\d+)?)?$/.test(String(version)) || !Array.isArray(actions) || actions.length === 0) {
    throw new DiagnosticError(`${file} is not an Overlay 1.0 document`, 'It needs `overlay: 1.0.0` and a list of `actions`.');
  }
  const document = copyOf(spec);
  actions.forEach((action: unknown, index) => {
    try {
      apply(document, isSchemaObject(action) ? action : {});
    } catch (error) {
      throw new DiagnosticError(`Cannot apply action ${index + 1} of ${file}`, messageOf(error));
    }
  });
  return document;
}

function apply(document: unknown, action: Readonly<Container>): void {
  const { target, update, remove = false } = action;
  const stray = Object.keys(action).find((key) => !ACTION_FIELDS.includes(key) && !key.startsWith('x-'));
  if (stray !== undefined) throw new Error(`It has no field "${stray}". It takes ${ACTION_FIELDS.join(', ')}.`);
  if (typeof target !== 'string') throw new Error('It needs a target, which is a JSONPath such as $.info.');
  if (typeof remove !== 'boolean') throw new Error('Its remove must be true or false, without quotes.');
  if (!remove && update === undefined && !('remove' in action)) throw new Error('It needs update, or remove: true.');
  const nodes = [...new Map(select(document, target).map((node) => [JSON.stringify(node.location), node])).values()];
  if (nodes.length === 0) throw new Error(`Its target, ${target}, matches nothing in the spec. Correct it, or remove the action.`);
  if (remove) return removeAll(document, nodes.map(({ location }) => location));
  for (const { value } of update === undefined ? [] : nodes) {
    if (Array.isArray(value)) value.push(...[copyOf(update)].flat());
    else if (!isObject(value)) throw new Error(`Its target, ${target}, is neither an object nor a list. Select the object that holds it.`);
    else if (isObject(update)) merge(value, update);
    else throw new Error(`Its target, ${target}, is an object, so update must be one too.`);
  }
}

function select(document: unknown, target: string): { value: unknown; location: (string | number)[] }[] {
  try {
    return jsonpath.query(target.trim(), document as JSONValue).nodes;
  } catch (error) {
    throw new Error(`Its target is not a JSONPath (RFC 9535): ${messageOf(error)}. Write an unusual name in brackets: $.paths['/pets'].`);
  }
}

/** All holders are found first, and later items go first, because a removal shifts the items after it. */
function removeAll(document: unknown, locations: readonly (string | number)[][]): void {
  if (locations.some(({ length }) => length === 0)) throw new Error('It would remove the whole spec. Select a part of it.');
  const places = locations.map((location) => ({
    holder: location.slice(0, -1).reduce((node, key) => (node as Container)[key], document),
    key: location[location.length - 1],
  }));
  const position = (key: string | number): number => (typeof key === 'number' ? key : -1);
  for (const { holder, key } of places.sort((left, right) => position(right.key) - position(left.key))) {
    if (Array.isArray(holder)) holder.splice(Number(key), 1);
    else delete (holder as Container)[key];
  }
}

function merge(target: Container, update: Container): void {
  for (const [key, value] of Object.entries(update)) {
    const old = Object.hasOwn(target, key) ? target[key] : undefined;
    if (isObject(old) && isObject(value)) merge(old, value);
    else if (Array.isArray(old) && Array.isArray(value)) old.push(...value.map(copyOf));
    // YAML reads a key with nothing under it as null, which must not erase a part of the spec.
    else if (value !== null || typeof old !== 'object') {
      Object.defineProperty(target, key, { value: copyOf(value), enumerable: true, writable: true, configurable: true });
    }
  }
}

/** It shares no part, not even those that YAML's aliases shared, so that an action changes only what it selects. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  return isObject(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyOf(item)])) : value;
}

function isObject(value: unknown): value is Container {
  return isSchemaObject(value) && exactDigits(value) === undefined;
}
