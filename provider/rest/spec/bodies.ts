import { Members, membersOf } from './merge';
import { RequestBody, requestOf } from './request';
import { Found, Operation, Spec } from './spec';
import { DiagnosticError } from '../../core/diagnostic';
import { flatten } from '../../schema/flatten';
import { JsonSchema } from '../../settings/types';

export interface Sent extends Members, Pick<RequestBody, 'body_format' | 'encoding'> {
  readonly contentType?: string;
  readonly key?: string;
}

/** What the operations take and give, out of their wrappers. */
export interface Bodies {
  readonly create: Sent;
  readonly update: Sent;
  readonly read: JsonSchema;
  readonly created: JsonSchema;
  readonly responseKey?: string;
}

export const USUAL_WRAPPERS = ['data', 'result', 'item'];
const ENVELOPE_WORDS = /^_?(ok|success|status|code|messages?|errors?|warnings?|meta(data)?|links|included|request_?id)$/i;
const MAX_ENVELOPE_KEYS = 6;

export function bodiesOf(spec: Spec, found: Found, givenKey: string | undefined): Bodies {
  const members = (schema: unknown): Members => membersOf(schema, spec.root);
  const inside = (outer: JsonSchema, key: string): string[] => Object.keys(members(outer[key]).properties);
  const [read, created] = [found.read, found.create].map((operation) => members(spec.response(operation)).properties);
  const isWritable = ([, schema]: [string, unknown]): boolean => flatten(schema, spec.root).keywords.readOnly !== true;
  const asked = Object.entries(members(requestOf(spec, found.create)?.schema).properties).filter(isWritable).map(([name]) => name);

  const guessKey = (envelope: JsonSchema): string | undefined => {
    const keys = Object.keys(envelope);
    const shared = keys.filter((key) => asked.includes(key));
    if (keys.length > MAX_ENVELOPE_KEYS || keys.includes('id')) return undefined;
    // An object that gives back several of the properties that it was sent is no envelope.
    const candidates = (shared.length > 0 ? shared.filter(() => asked.length === 1) : keys).filter(
      (key) => inside(envelope, key).length > 0,
    );
    const hasOwnValues = keys.some((key) => inside(envelope, key).length === 0 && !ENVELOPE_WORDS.test(key));
    return candidates.find((key) => USUAL_WRAPPERS.includes(key))
      ?? (hasOwnValues ? [] : candidates)
        .find((key) => keys.length === 1 || inside(envelope, key).some((name) => name === 'id' || asked.includes(name)));
  };
  const responseKey = (givenKey ?? guessKey(found.read && !found.read.isInList ? read : created)) || undefined;
  const isWrapped = (body: JsonSchema): boolean => responseKey !== undefined && Object.hasOwn(body, responseKey);
  const unwrapped = (body: JsonSchema): JsonSchema => (isWrapped(body) ? members(body[responseKey as string]).properties : body);

  const typeOf = (schema: unknown): unknown => flatten(schema, spec.root).keywords.type;
  const isScalar = (schema: unknown): boolean => (typeOf(schema) ?? 'object') !== 'object';
  const sent = (operation: Operation | undefined): Sent => {
    const body = operation && requestOf(spec, operation);
    const outer = members(body?.schema);
    const keys = Object.keys(outer.properties);
    const isEnvelope = keys.length === 1 && inside(outer.properties, keys[0]).length > 0 && !Object.hasOwn(unwrapped(read), keys[0])
      && inside(outer.properties, keys[0]).some((name) => Object.hasOwn(unwrapped(read), name));
    const isLikeResponse = keys.length === 1 && isWrapped(outer.properties) && !isScalar(outer.properties[keys[0]]);
    const key = isEnvelope || isLikeResponse ? keys[0] : undefined;
    const { properties, required } = key === undefined ? outer : members(outer.properties[key]);
    const writable = Object.entries(properties).filter(isWritable);
    const contentType = body?.contentType.includes('*') ? 'application/json' : body?.contentType;
    const { body_format: format, encoding } = body ?? {};
    return { properties: Object.fromEntries(writable), required, key, contentType, body_format: format, encoding };
  };
  if (isScalar(requestOf(spec, found.create)?.schema)) {
    const { method, path } = found.create;
    throw new DiagnosticError(`${method} ${path} does not take one object`, 'Name another operation, or write a handler for this type.');
  }
  const create = sent(found.create);
  const update = sent(found.update);
  // A JSON Patch, or a body of any shape, names no properties of its own.
  const isOpen = update.contentType !== undefined && Object.keys(update.properties).length === 0;
  return {
    create,
    update: isOpen ? { ...update, properties: create.properties } : update,
    read: unwrapped(read),
    created: unwrapped(created),
    responseKey,
  };
}
