import { Candidate } from './candidates';
import { isByName } from './unfit';
import { endsInParameter } from '../spec/path-shapes';
import { parametersIn, PATH_PARAMETER } from '../../settings/rest/spec';
import { typeNameFault } from '../../settings/types';
import { snakeCase } from '../../schema/names';

/** Segments at the start of a path that say nothing about its objects. */
const PREAMBLE = /^(\/(api|apis|rest|v?\d[\w.]*|\d{4}-\d\d-\d\d[\w-]*)(?=\/))+/i;
/** All up to a version, as in `/apis/apps/v1`. It only tells apart types that would have one name. */
const VERSIONED = /^[^{]*\/(v\d+([a-z]+\d*|[.\d]*)|\d{4}-\d\d-\d\d[\w-]*)(?=\/[^{])/i;

/** Plurals and their singulars, as endings. The first that matches holds. */
const SINGULARS: readonly (readonly [RegExp, string])[] = [
  [/(ss|us|is|series|alias|dns|tls|cors|settings)$/, '$1'],
  [/(cache|cookie|movie)s$/, '$1'],
  [/([^aeiou])ies$/, '$1y'],
  [/(ss|x|ch|sh|status|alias)es$/, '$1'],
  [/(..)s$/, '$1'],
];

/** A name for each, from the words of its path: `/repos/{owner}/{repo}/hooks` gives `repo_hook`. */
export function typeNames(candidates: readonly Candidate[]): string[] {
  const paths = candidates.map(({ selection }) => selection.path);
  const plain = candidates.map((candidate) => nameOf(candidate, candidate.selection.path.replace(VERSIONED, '')));
  const taken = new Set(plain);
  const depth = (index: number): number => parametersIn(paths[index]).length;
  return plain.map((name, index) => {
    const [simplest] = [...plain.keys()].filter((other) => plain[other] === name)
      .sort((first, second) => depth(first) - depth(second) || paths[first].length - paths[second].length);
    if (simplest === index) return name;
    const whole = nameOf(candidates[index], paths[index]);
    const parameter = parametersIn(paths[index]).at(-1);
    const qualified = whole !== name || parameter === undefined ? whole : `${name}_by_${wordOf(parameter)}`;
    let unique = qualified;
    for (let count = 2; taken.has(unique); count++) unique = `${qualified}_${count}`;
    taken.add(unique);
    return unique;
  });
}

function nameOf({ itemPath, title }: Candidate, path: string): string {
  const all = path.replace(PREAMBLE, '').replace(/(\.json)?(#.*)?$/, '').split('/').filter(Boolean);
  const segments = isByName(itemPath) && !endsInParameter(path) ? all.slice(0, -1) : all;
  const words = segments.flatMap((segment, index) => {
    const literal = segment.replace(PATH_PARAMETER, '');
    if (!/[a-z\d]/i.test(literal)) return [];
    const isPlural = index === segments.length - 1 ? endsInParameter(itemPath) : segments[index + 1].startsWith('{');
    return [spaced(isPlural ? singular(wordOf(literal)) : wordOf(literal), title)];
  });
  const name = words.filter((word, index) => word !== words[index - 1]).join('_')
    || wordOf(parametersIn(itemPath).at(-1) ?? '').replace(/(^|_)(id|name)$/, '') || 'item';
  return typeNameFault(name) ? `api_${name}` : name;
}

function wordOf(text: string): string {
  return snakeCase(text).replace(/^_/, '');
}

/** `configmap` is `config_map`, if the title of its create has those words. */
function spaced(word: string, title: string): string {
  return new RegExp(`(?<![a-z])${[...word].join(' ?')}\\b`).exec(title)?.[0].replaceAll(' ', '_') ?? word;
}

function singular(word: string): string {
  const rule = SINGULARS.find(([plural]) => plural.test(word));
  return rule ? word.replace(...rule) : word;
}
