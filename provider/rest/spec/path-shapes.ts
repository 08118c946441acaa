import { Operation, Spec } from './spec';
import { parametersIn, PATH_PARAMETER } from '../../settings/rest/spec';
import { oncePerObject } from '../../core/lazy';

/** Specs name the same parameter differently from path to path. */
export const outline = (path: string): string => path.replace(PATH_PARAMETER, '{}').replace(/(\/|\.json)$/, '');

export const endsInParameter = (path: string): boolean => outline(path).endsWith('/{}');

/** The segments of a path that are not parameters. */
export const wordsIn = (path: string): string[] => outline(path).split('/').filter((segment) => segment && !segment.includes('{'));

const indexOf = oncePerObject((spec: Spec) => {
  const index = new Map<string, string[]>();
  for (const path of spec.paths) index.set(outline(path), [...index.get(outline(path)) ?? [], path]);
  return index;
});

/** The spec's paths that differ from this one only in spelling. */
export function pathsLike(spec: Spec, path: string): string[] {
  return indexOf(spec).get(outline(path)) ?? [];
}

export function firstOperation(spec: Spec, methods: readonly string[], paths: readonly string[]): Operation | undefined {
  return methods.flatMap((method) => paths.flatMap((path) => spec.operation(method, path) ?? []))[0];
}

/** For each parameter of a path, its place among those of the item's path, or -1. */
export function placesOf(path: string, itemPath: string): number[] {
  const prefixes = (whole: string): string[] => [...whole.matchAll(PATH_PARAMETER)].map(({ index }) => outline(whole.slice(0, index)));
  const [own, item] = [path, itemPath].map(prefixes);
  // In `/orgs/{id}/teams`, `{id}` is not that of `/teams/{id}`.
  const isCollection = endsInParameter(itemPath) && !endsInParameter(path) && wordsIn(path).at(-1) === wordsIn(itemPath).at(-1);
  const named = parametersIn(itemPath).slice(0, isCollection ? -1 : undefined);
  return parametersIn(path).map((name, index) => (own[index] === item[index] ? index : named.indexOf(name)));
}

/**
 * `POST /orgs/{org}/repos` makes `/repos/{owner}/{repo}`, where `{owner}` only qualifies the name and so stands for `{org}`.
 * Gives the places of such a parameter in both paths.
 */
export function namespaceOf(createPath: string, itemPath: string): { inCreate: number; inItem: number } | undefined {
  const places = placesOf(createPath, itemPath);
  const inItem = parametersIn(itemPath).length - 2;
  const isQualified = outline(itemPath).endsWith(`/${wordsIn(createPath).at(-1)}/{}/{}`) && !endsInParameter(createPath);
  const isOnlyOne = places.filter((place) => place < 0).length === 1 && !places.includes(inItem);
  return isQualified && isOnlyOne ? { inCreate: places.indexOf(-1), inItem } : undefined;
}
