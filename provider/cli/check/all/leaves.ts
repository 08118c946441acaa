import { dict, isJsonObject, Json, JsonObject, leafTexts, Path } from '../../../core/json';
import { wordsOf } from '../../../core/spelling';

const MAX_DEPTH = 3;

/** The values in an object and in the objects within it, outermost first. Each object is among them too. */
export function partsIn(value: Json | undefined, outer: Path = []): [Path, Json][] {
  if (!isJsonObject(value) || outer.length === MAX_DEPTH) return [];
  const own = Object.entries(value).map(([key, part]): [Path, Json] => [[...outer, key], part]);
  return [...own, ...own.flatMap(([path, part]) => partsIn(part, path))];
}

export function isScalar(value: Json | undefined): boolean {
  return value !== undefined && value !== null && !Array.isArray(value) && !isJsonObject(value);
}

/** Whether the unique word of a trial is anywhere in a value. A server may change its case. */
export function hasMark(value: Json | undefined, mark: string): boolean {
  return leafTexts(value).some((text) => text.toLowerCase().includes(mark));
}

/**
 * Whether a response is the object that was sent with the unique word. Its parent may have the word too, in a list of children or in a
 * reference, so the outermost object that has one of the word's properties decides.
 */
export function isMarked(body: Json | undefined, sent: JsonObject, mark: string): boolean {
  if (Array.isArray(body)) return body.length === 1 && isMarked(body[0], sent, mark);
  if (!isJsonObject(body)) return hasMark(body, mark);
  const own = Object.keys(sent).filter((key) => hasMark(sent[key], mark) && key in body);
  if (own.length > 0) return own.some((key) => hasMark(body[key], mark));
  const parts = Object.values(body);
  // A list is a wrapper only where nothing else is.
  return parts.some((part) => (!Array.isArray(part) || parts.length === 1) && isMarked(part, sent, mark));
}

export function withValue(whole: Json | undefined, [key, ...rest]: Path, value: Json): JsonObject {
  const own = isJsonObject(whole) ? whole : dict<Json>();
  return dict([...Object.entries(own), [String(key), rest.length === 0 ? value : withValue(own[key], rest, value)]]);
}

export function startsWith(path: Path, start: Path): boolean {
  return start.every((step, at) => path[at] === step);
}

/** What an error response says. A key counts only where it has a list of messages, as in `{"name": ["is required"]}`. */
export function complaintIn(body: Json | undefined): string {
  if (Array.isArray(body)) return body.map(complaintIn).join('\n');
  if (!isJsonObject(body)) return typeof body === 'string' ? body : '';
  // The body's own label, such as "Status", names no property.
  const parts = Object.entries(body).filter(([key, part]) => key !== 'kind' || !/^\w+$/.test(String(isScalar(part) ? part : '')));
  return parts.map(([key, part]) => `${Array.isArray(part) ? `${key}: ` : ''}${complaintIn(part)}`).join('\n');
}

/** Whether a message names a property, in any spelling. `names` is its path, without the indexes. */
export function mentions(message: string, names: readonly string[]): boolean {
  const spelled = names.map((name) => wordsOf(name).join('[_ -]?')).join('(?:\\[\\d+\\]|[./]\\d+)?[./]');
  return spelled !== '' && new RegExp(`(?<![\\w-])${spelled}(?![\\w-])`, 'i').test(message);
}
