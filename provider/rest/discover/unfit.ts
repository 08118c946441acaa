import { answersBareValue, takesBody, titleOf } from '../spec/answers';
import { option } from '../spec/choice';
import { endsInParameter, firstOperation, outline, pathsLike, wordsIn } from '../spec/path-shapes';
import { onlyUpdates, saysCreates } from '../spec/purpose';
import { Found, Operation, Spec } from '../spec/spec';
import { parametersIn } from '../../settings/rest/spec';
import { bareName } from '../../settings/rest/lists';
import { snakeCase } from '../../schema/names';

const VERBS = 'generate|regenerate|rotate|initiali[sz]e|start|restart|stop|cancel|abort|run|execute|trigger|send|reset|reload|refresh|'
  + 'verify|validate|destroy|revoke|renew|purge|flush|sync|login|logout';
/** A word after the verb may make it a noun, as in `sync-settings`. */
const ACTION_SEGMENT = new RegExp(`^(${VERBS})($|_(?!.*(config|setting|option|polic|rule|schedule)))`);
const ACTION_TITLE = new RegExp(`^(${VERBS})s?\\b`);
const CALLS_OFF = /^(cancel|abort|stop)s?\b/;

/** Why operations that would load are not offered as a type. An author who knows better can still write it. */
export function whyUnfit(spec: Spec, found: Found): string | undefined {
  const { create, read } = found;
  const subject = `${create.method} ${create.path}`;
  if (isAction(spec, found)) return `${subject} is an action, and leaves no object to manage.`;
  if (found.isSingleton) return undefined;
  if (onlyUpdates(spec, create) && !(create.method === 'POST' && isByName(create.path))) {
    return `${subject} only updates, by what the spec says of it. If it also creates, set ${option('create')} to it.`;
  }
  if (!read && outline(create.path) === outline(found.itemPath) && takesBody(spec, create)) {
    return `Nothing reads it, so ${subject} could overwrite an object that exists. To accept that, set ${option('read')} to "none".`;
  }
  return undefined;
}

function isAction(spec: Spec, { create, read, delete: remove, isSingleton }: Found): boolean {
  if (read && answersBareValue(spec, read) && !takesBody(spec, create)) return true;
  if (read && !isSingleton) return false;
  const isVerb = !endsInParameter(create.path) && ACTION_SEGMENT.test(snakeCase(wordsIn(create.path).at(-1) ?? ''));
  const startsWork = create.method === 'POST' && (ACTION_TITLE.test(titleOf(create)) || (remove && CALLS_OFF.test(titleOf(remove))));
  return (isVerb && (create.method === 'POST' || !read)) || Boolean(isSingleton && startsWork);
}

/** Whether the path says how it finds its object, as `/users/by-name/{name}` does. A write to a name that is free then creates it. */
export function isByName(path: string): boolean {
  const word = bareName(outline(path).split('/').at(-2) ?? '').replace(/^by/, '');
  return endsInParameter(path) && /^(name|slug)$/.test(word) && bareName(parametersIn(path).at(-1) ?? '').endsWith(word);
}

/** Why a path has no type, where its own methods show that. `managed` has the paths that types cover. */
export function plainReason(spec: Spec, path: string, managed: ReadonlySet<string>): string | undefined {
  const at = (where: string, ...methods: string[]): Operation | undefined => firstOperation(spec, methods, pathsLike(spec, where));
  const items = pathsLike(spec, `${outline(path)}/{}`);
  const item = items.find((other) => managed.has(other));
  if (item !== undefined && at(path, 'DELETE')) return `It acts on many objects at once. Each is managed at ${item}.`;
  if (!endsInParameter(path) && items.length === 0 && !at(path, 'DELETE', 'PUT', 'PATCH')) {
    return 'It has a POST, but no path deletes or identifies what that makes.';
  }
  if (!endsInParameter(path) || at(outline(path).slice(0, -'/{}'.length), 'POST')) return undefined;
  const above = at(outline(path).split('/').slice(0, -2).join('/'), 'POST');
  const isDirect = above && saysCreates(above) && !at(path, 'PUT') && /\/(\{\}|(by-?)?id)\/\{\}$/i.test(outline(path));
  return isDirect
    ? `POST ${above.path} may create it, but the spec does not show how to find the new object here. Name each operation of the type.`
    : undefined;
}
