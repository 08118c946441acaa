import { Candidate } from './candidates';
import { parametersIn, PATH_PARAMETER } from '../../settings/rest/spec';
import { typeNameFault } from '../../settings/types';
import { snakeCase } from '../../schema/names';

/** Segments at the start of a path that say nothing about its objects. */
const PREAMBLE = /^(\/(api|apis|rest|v?\d[\w.]*)(?=\/))+/i;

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
  const plain = candidates.map(plainName);
  const taken = new Set(plain);
  const depth = (index: number): number => parametersIn(candidates[index].selection.path).length;
  return plain.map((name, index) => {
    const [simplest] = [...plain.keys()].filter((other) => plain[other] === name).sort((first, second) => depth(first) - depth(second));
    if (simplest === index) return name;
    const parameter = parametersIn(candidates[index].selection.path).at(-1);
    const qualified = parameter === undefined ? name : `${name}_by_${snakeCase(parameter).replace(/^_/, '')}`;
    let unique = qualified;
    for (let count = 2; taken.has(unique); count++) unique = `${qualified}_${count}`;
    taken.add(unique);
    return unique;
  });
}

function plainName({ selection, isCollection }: Candidate): string {
  const segments = selection.path.replace(PREAMBLE, '').replace(/(\.json)?(#.*)?$/, '').split('/').filter(Boolean);
  const words = segments.flatMap((segment, index) => {
    const literal = segment.replace(PATH_PARAMETER, '');
    if (!/[a-z\d]/i.test(literal)) return [];
    const isPlural = index === segments.length - 1 ? isCollection : segments[index + 1].startsWith('{');
    const word = snakeCase(literal).replace(/^_/, '');
    return [isPlural ? singular(word) : word];
  });
  const name = words.filter((word, index) => word !== words[index - 1]).join('_') || 'item';
  return typeNameFault(name) ? `api_${name}` : name;
}

function singular(word: string): string {
  const rule = SINGULARS.find(([plural]) => plural.test(word));
  return rule ? word.replace(...rule) : word;
}
