/* From what a server has answered to the corrections that would explain it. */
import { Outcome, Proposal } from './findings';
import { complaintIn, isScalar, mentions, partsIn } from './leaves';
import { deletionMarkIn } from './objects';
import { OpenType } from './project';
import { Exchange, isRefusal } from './wire';
import { equalJson, isJsonObject, Json, JsonObject, leafTexts, Path } from '../../../core/json';
import { formatPath, valueAt } from '../../../core/paths';
import { wordsOf } from '../../../core/spelling';
import { NOT_FOUND } from '../../../rest/client/messages';
import { EMPTY } from '../../../rest/presence';
import { Correction } from '../../../sdk/runtime/openapi/corrections';
import { namesSecret } from '../../../settings/rest/secret-names';

const MAX_GONE_TEXT = 80;
const ABSENCE = /\b(no|unknown|deleted|(not|cannot|unable to) (be )?(found|find|locate|exists?)|t (exist|find))\b|notfound|nosuch/i;

export function overriding(path: string, override: Correction): Correction {
  return { overrides: { [path]: override } };
}

/** The key that a response is wrapped in, or the empty text: the place with the most known properties and sent values. */
export function wrapperOf({ shape, http }: OpenType, body: Json | undefined, sent: JsonObject): string {
  const score = (part: Json | undefined): number => (!isJsonObject(part)
    ? -1
    : shape.properties.filter(({ name }) => name in part).length
      + 2 * Object.keys(sent).filter((name) => equalJson(part[name], sent[name])).length);
  const keys = [http.response_key ?? '', '', ...Object.keys(isJsonObject(body) ? body : {})];
  return keys.reduce((best, key) => (score(inside(body, key)) > score(inside(body, best)) ? key : best));
}

export function inside(body: Json | undefined, key: string | undefined): Json | undefined {
  return key ? valueAt(body, [key]) : body;
}

/** `paths` lead to the ID in create's request or response, and `body` is what a read of that ID gives. */
export function forId(type: OpenType, paths: readonly Path[], body: Json | undefined, sent: JsonObject): Proposal[] {
  const key = wrapperOf(type, body, sent);
  const wrapper = key === (type.http.response_key ?? '') ? {} : { responseKey: key };
  return paths.map((whole) => {
    const path = whole[0] === key ? whole.slice(1) : whole;
    const [name, idProperty] = [String(path[0]), formatPath(path)];
    if (idProperty === (type.http.id_property ?? 'id')) return { correction: wrapper };
    const output = path.length > 1 ? 'any' : typeOf(valueAt(inside(body, key), path) ?? '');
    const added = isKnown(type, name) ? {} : { outputs: { [name]: output } };
    return { correction: { ...wrapper, idProperty, ...added } };
  });
}

/** `exchange` is the read of an object that does not exist. `names` are the texts in it that differ from object to object. */
export function forAbsence({ http }: OpenType, exchange: Exchange | undefined, names: readonly string[]): Proposal[] {
  if (exchange?.status === 200) {
    const [path, value] = deletionMarkIn(inside(exchange.body, http.response_key)) ?? [];
    return path ? [{ correction: { goneWhen: { [formatPath(path)]: /^\d/.test(String(value)) ? '*' : value } } }] : [];
  }
  if (!exchange || !isRefusal(exchange) || exchange.text.trimStart().startsWith('<')) return [];
  // The longest part of the message that is the same for every object. Escapes are avoided, as the text is sought in the raw body.
  const texts = (exchange.body === undefined ? [exchange.text] : leafTexts(exchange.body))
    .flatMap((text) => names.reduce((parts, name) => parts.flatMap((part) => part.split(name)), [text]))
    .flatMap((text) => text.match(/[a-z][a-z ]*[a-z]/gi) ?? []).sort((a, b) => b.length - a.length)
    .map((text) => text.slice(0, MAX_GONE_TEXT));
  const isPlain = NOT_FOUND.includes(exchange.status);
  const goneText = texts.find((text) => isPlain || ABSENCE.test(text));
  // The status alone proves nothing, nor does a text such as "Bad request": they have other causes too.
  if (!goneText) return [];
  const statuses = isPlain ? {} : { goneStatuses: [exchange.status, ...NOT_FOUND].sort() };
  return [{ correction: { ...statuses, goneText } }];
}

/** `emptied` are the empty lists in the read of an absent object, and `real` is an object that exists. */
export function forEmptied(emptied: readonly Path[], real: Json | undefined): Proposal[] {
  const filled = emptied.filter((path) => leafTexts(valueAt(real, path)).length > 0);
  return filled.length === 0 ? [] : [{ correction: { goneWhen: Object.fromEntries(emptied.map((path) => [formatPath(path), EMPTY])) } }];
}

/** A server that wants a wrapper usually names it, or wraps its responses in the same one. */
export function forRequest({ http, key }: OpenType, complaint: string): Proposal[] {
  if (http.create.request_key !== undefined || !http.create.fields?.length) return [];
  const noun = http.create.path.split('/').filter((part) => /^[\w-]+$/.test(part)).at(-1) ?? key;
  const named = [noun.replace(/ies$/, 'y').replace(/s$/, ''), key, 'data'].filter((word) => mentions(complaint, [word]));
  // A server may accept a wrapper only because it ignores all that is in it.
  const isShownBy = ({ sent, shown }: Outcome): boolean => sent.size === 0 || shown.size > 0;
  return [...new Set([...named, ...http.response_key ? [http.response_key] : []])]
    .map((requestKey) => ({ correction: { requestKey }, isShownBy }));
}

export function forMethod({ http, hints: { put } }: OpenType, isShownBy: Proposal['isShownBy']): Proposal[] {
  return http.update?.method === 'PATCH' && put ? [{ correction: { updateOperation: put }, isShownBy }] : [];
}

/** The server has refused an update that changes nothing. `real` is the object, and `sent` what the update had. */
export function forUpdate(type: OpenType, { status, body, text }: Exchange, real: Json | undefined, sent: JsonObject): Proposal[] {
  const { http: { create, update }, options } = type;
  const isShownBy = ({ changed }: Outcome): boolean => changed.size > 0;
  const lacking = partsIn(real).filter(([path, value]) => path.length === 1 && value !== null)
    .map(([[name], value]) => [String(name), value] as const).filter(([name]) => !(name in sent && update?.fields?.includes(name))
      || (name === type.http.id_property && !create.fields?.includes(name)));
  const complaint = body === undefined ? text : complaintIn(body);
  const named = lacking.filter(([name]) => mentions(complaint, [name]));
  const versions = lacking.filter(([name]) => /^(version|revision|rev|etag|generation)$/.test(wordsOf(name).at(-1) ?? ''));
  const needs = [...[...new Set([...named, ...versions])].map((field) => [field]), ...named.length > 1 ? [named] : []].map((fields) => {
    const added = fields.filter(([name]) => !isKnown(type, name)).map(([name, value]) => [name, typeOf(value)]);
    const updateNeeds = [...options.updateNeeds as string[] | undefined ?? [], ...fields.map(([name]) => name)];
    return { correction: { updateNeeds, ...added.length > 0 && { outputs: Object.fromEntries(added) } }, isShownBy };
  });
  const omits = (update?.fields ?? []).filter((name) => create.fields?.includes(name) && mentions(complaint, [name]))
    // A complaint about a part of an object names the object too.
    .filter((name) => type.shape.properties.find((property) => property.name === name)?.shape.kind !== 'object')
    .map((name) => ({ correction: { updateOmits: [...options.updateOmits as string[] | undefined ?? [], name] }, isShownBy }));
  const onlyCreates = update?.method === create.method && update.path === create.path && status === 409;
  return [...needs, ...forMethod(type, isShownBy), ...omits, ...onlyCreates ? [{ correction: { updateOperation: 'none' } }] : []];
}

export function forOutputs(type: OpenType, real: Json | undefined): Proposal[] {
  const omitted = Object.entries(type.options.overrides ?? {}).filter(([, override]) => (override as Correction).omit)
    .map(([name]) => name);
  const readAs = type.shape.properties.map(({ shape }) => shape.keywords['x-read-as']);
  const added = Object.entries(isJsonObject(real) ? real : {})
    .filter(([name, value]) => value !== null && /^[a-z]\w*$/i.test(name) && !isKnown(type, name)
      && !['id', ...omitted, ...readAs].includes(name));
  const secret = added.filter(([, value]) => holdsSecret(value)).map(([name]) => [name, { sensitive: true }]);
  const outputs = Object.fromEntries(added.map(([name, value]) => [name, typeOf(value)]));
  return added.length === 0 ? [] : [{ correction: { outputs, ...secret.length > 0 && { overrides: Object.fromEntries(secret) } } }];
}

/** An output of any type has no schema for the names within it to be judged in. */
function holdsSecret(value: Json): boolean {
  if (Array.isArray(value)) return value.some(holdsSecret);
  return isJsonObject(value) && Object.entries(value)
    .some(([name, part]) => (typeof part === 'string' && namesSecret(name)) || holdsSecret(part));
}

function isKnown({ shape }: OpenType, name: string): boolean {
  return shape.properties.some((property) => wordsOf(property.name).join('') === wordsOf(name).join(''));
}

function typeOf(value: Json): string {
  return !isScalar(value) ? 'any' : typeof value === 'object' ? 'number' : typeof value;
}
