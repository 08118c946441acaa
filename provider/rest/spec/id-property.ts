import { refuse } from './choice';
import { Draft } from './draft';
import { membersOf } from './merge';
import { formatPath } from '../../core/paths';
import { wordsOf } from '../../core/spelling';
import { bareName } from '../../settings/rest/lists';
import { flatten } from '../../schema/flatten';

const NAMES = ['slug', 'key', 'name', 'username', 'login', 'handle'];
const NUMBERS = ['number', 'index', 'iid'];
/** These parts describe the object itself. The `id` in any other, such as `owner`, is that of another object. */
const OWN_PARTS = ['metadata', 'meta', 'sys', 'identity'];

/** `{hook_name}` gives `hookname` and `name`. */
function endingsOf(parameter: string): string[] {
  return wordsOf(parameter).map((_, index, words) => words.slice(index).join(''));
}

/** Whether the parameter is named after the property, as `{petId}` is after `id`. */
export function isNamedAfter(parameter: string, property: string): boolean {
  return endingsOf(parameter).includes(bareName(property));
}

/** The path of the ID, for an object that has it in a part such as `metadata`. */
export function guessIdPath({ spec, bodies }: Draft, parameter: string): string | undefined {
  const parts = Object.entries({ ...bodies.read, ...bodies.created }).filter(([name]) => OWN_PARTS.includes(bareName(name)));
  const paths = parts.flatMap(([part, schema]) => Object.keys(membersOf(schema, spec.root).properties).map((name) => [part, name]));
  const wanted = [...endingsOf(parameter), ...isNamedAfter(parameter, 'id') ? ['uid', 'uuid'] : ['id', 'name']];
  const path = wanted.map((word) => paths.find(([, name]) => bareName(name) === word)).find(Boolean);
  return path && formatPath(path);
}

/** The input that fills a parameter of create's own path. */
export function inputFor(parameter: string, inputs: readonly string[]): string {
  return inputs.find((name) => bareName(name) === bareName(parameter)) ?? parameter;
}

/** `{petId}` stands for `petId`, or else `id`; `{hook_name}` for `hook_name`, or else `name`; and `{org}` for what the spec says of it. */
export function guessIdProperty(draft: Draft, parameter: string): string {
  const { spec, found, bodies, properties } = draft;
  const names = Object.keys(properties);
  const [words, endings] = [wordsOf(parameter), endingsOf(parameter)];
  const among = (wanted: readonly string[], offered = names): string | undefined =>
    wanted.map((word) => offered.find((name) => bareName(name) === word)).find(Boolean);
  const usual = ['id', 'uuid', 'uid', 'sid', 'gid', 'slug', 'key'];
  // Beside `id`, a `key_id` is something else than `{gpg_key_id}`.
  if (words.at(-1) === 'id') return among([endings[0], 'id', ...endings, ...usual]) ?? 'id';
  const same = among(endings);
  if (same) return same;

  const declared = [found.read, found.delete, found.update].flatMap((operation) => (operation ? spec.parameters(operation, 'path') : []))
    .find(({ name }) => name === parameter) ?? {};
  const { type } = flatten(declared.schema ?? declared, spec.root).keywords;
  const said = `${words.join(' ')} ${typeof declared.description === 'string' ? declared.description : ''}`;
  const saysId = /\b(u?u?id|identifier)\b/i.test(said) || /id$/.test(endings[0]);
  const number = NUMBERS.includes(words.at(-1) as string) ? among(NUMBERS) : undefined;
  if (number) return number;
  const isNumbered = [properties.id?.type].flat().includes('integer');
  const isName = !saysId && (/\b(user)?name\b/i.test(said) || (type === 'string' && isNumbered));
  if (!isName) return among(usual) ?? among(['name']) ?? 'id';
  if (!properties.id && among(usual)) return among(usual) as string;

  const given = { ...bodies.created, ...bodies.read };
  const isCurrent = (name: string): boolean => {
    const { deprecated, description } = flatten(given[name], spec.root).keywords;
    return deprecated !== true && !/^\W*deprecated/i.test(String(description));
  };
  const returned = Object.keys(given);
  const both = returned.filter((name) => Object.hasOwn(bodies.create.properties, name));
  const wanted = [`${endings[0]}name`, ...NAMES];
  const usualName = properties.id ? among(['slug'], returned) ?? among(wanted, both) ?? among(wanted, returned) : among(['name']);
  if (usualName) return usualName;
  // `metadata.name` is likelier than `driverName`. The caller looks for it when there is no `id`.
  const inner = properties.id ? undefined : guessIdPath(draft, parameter)?.split('.').at(-1);
  if (inner && isNamedAfter(parameter, inner)) return 'id';
  const alike = returned.filter((name) => words.at(-1) === 'name' && bareName(name).endsWith('name') && isCurrent(name))
    .filter((name) => [properties[name]?.type].flat().includes('string'));
  // `remote_name` beside `repo_name`: the second is that of the parent `{repo}`.
  const own = alike.filter((name) => !found.itemPath.includes(`{${bareName(name).slice(0, -'name'.length)}}`));
  if (own.length === 1) return own[0];
  if (own.length === 0 && !/name\b/i.test(said)) return among(usual) ?? 'id';
  if (!properties.id) return 'id';
  return refuse(`No property is known to fill {${parameter}}`, `Set idProperty (id_property) to one of ${names.join(', ')}.`);
}
