import { jsonpath, JSONValue } from 'json-p3';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { exactDigits } from '../../core/json-plain';
import { isSchemaObject } from '../../schema/flatten';
import { parseText, readText } from '../../schema/documents/parse';

/* OpenAPI Overlay 1.0 and 1.1: https://spec.openapis.org/overlay/v1.1.0.html */

type Container = Record<string, unknown>;

const ACTION_FIELDS = ['target', 'description', 'update', 'copy', 'remove'];

/** A copy of a spec, with the actions of an overlay file applied in order. */
export function withOverlay(spec: unknown, file: string): unknown {
  const overlay = parseText(readText(file), file);
  const { overlay: version, actions } = isSchemaObject(overlay) ? overlay : {} as Container;
  // YAML reads an unquoted 1.0 as a number.
  if (!/^1(\.[01](\.\d+)?)?$/.test(String(version)) || !Array.isArray(actions) || actions.length === 0) {
    throw new DiagnosticError(`${file} is not an Overlay 1.0 or 1.1 document`, 'It needs `overlay: 1.1.0` and a list of `actions`.');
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
  const { target, copy, remove = false } = action;
  const stray = Object.keys(action).find((key) => !ACTION_FIELDS.includes(key) && !key.startsWith('x-'));
  if (stray !== undefined) throw new Error(`It has no field "${stray}". It takes ${ACTION_FIELDS.join(', ')}.`);
  if (typeof target !== 'string') throw new Error('It needs a target, which is a JSONPath such as $.info.');
  if (typeof remove !== 'boolean') throw new Error('Its remove must be true or false, without quotes.');
  if (!['update', 'copy', 'remove'].some((key) => key in action)) throw new Error('It needs update, copy, or remove: true.');
  const nodes = select(document, target, 'target');
  if (nodes.length === 0) throw new Error(`Its target, ${target}, matches nothing in the spec. Correct it, or remove the action.`);
  if (remove) return removeAll(document, nodes.map(({ location }) => location));
  if (copy !== undefined && action.update !== undefined) throw new Error('It has both update and copy. Make them two actions.');
  const update = copy === undefined ? action.update : copied(document, copy);
  for (const { value, location } of update === undefined ? [] : nodes) {
    if (Array.isArray(value)) value.push(...[copyOf(update)].flat());
    else if (isObject(value) && isObject(update)) merge(value, update);
    else if (isObject(value)) throw new Error(`Its target, ${target}, is an object, so the new value must be one too.`);
    else if (!isObject(update) && !Array.isArray(update)) holderOf(document, location)[location[location.length - 1]] = update;
    else throw new Error(`Its target, ${target}, is neither an object nor a list. Select the object that holds it.`);
  }
}

function copied(document: unknown, source: unknown): unknown {
  const nodes = select(document, String(source), 'copy');
  if (nodes.length === 1) return copyOf(nodes[0].value);
  throw new Error(`Its copy, ${String(source)}, matches ${nodes.length} parts of the spec. It must match one.`);
}

function holderOf(document: unknown, location: readonly (string | number)[]): Container {
  return location.slice(0, -1).reduce((node, key) => (node as Container)[key], document) as Container;
}

function select(document: unknown, query: string, field: string): { value: unknown; location: (string | number)[] }[] {
  try {
    const { nodes } = jsonpath.query(query.trim(), document as JSONValue);
    return [...new Map(nodes.map((node) => [JSON.stringify(node.location), node])).values()];
  } catch (error) {
    throw new Error(`Its ${field} is not a JSONPath (RFC 9535): ${messageOf(error)}. Write an unusual name in brackets: $.paths['/pets'].`);
  }
}

/** All holders are found first, and later items go first, because a removal shifts the items after it. */
function removeAll(document: unknown, locations: readonly (string | number)[][]): void {
  if (locations.some(({ length }) => length === 0)) throw new Error('It would remove the whole spec. Select a part of it.');
  const places = locations.map((location) => ({ holder: holderOf(document, location), key: location[location.length - 1] }));
  const position = (key: string | number): number => (typeof key === 'number' ? key : -1);
  for (const { holder, key } of places.sort((left, right) => position(right.key) - position(left.key))) {
    if (Array.isArray(holder)) holder.splice(Number(key), 1);
    else delete holder[key];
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
