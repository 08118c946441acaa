import { Learned, Rewrite } from './rewrites';
import { Path, record } from '../core/json';
import { EVERY, formatPath, parsePath, Step } from '../core/paths';

/* Reads and writes `Learned`, the rewrites that the provider has seen the server make to one object. */

/** One rewrite that was seen at one path. */
export interface Lesson {
  readonly path: Path;
  readonly rewrite: Rewrite | 'fixed';
}

/** A rewrite is kept for the list items that showed it. Past this many it is kept for all, so that state stays small. */
const MOST_ITEMS = 16;

/** Gives `undefined` when there is nothing to keep. */
export function learnedFrom(lessons: readonly Lesson[]): Learned | undefined {
  const counts = new Map<string, number>();
  const groupOf = ({ path, rewrite }: Lesson): string => `${rewrite} ${propertyAt(path)}`;
  for (const lesson of lessons) counts.set(groupOf(lesson), (counts.get(groupOf(lesson)) ?? 0) + 1);
  const learned = record<Lesson['rewrite'][]>();
  for (const lesson of lessons) {
    const key = (counts.get(groupOf(lesson)) ?? 0) > MOST_ITEMS ? propertyAt(lesson.path) : formatPath(lesson.path);
    learned[key] = [...new Set([...learned[key] ?? [], lesson.rewrite])];
  }
  return lessons.length > 0 ? learned : undefined;
}

export function learnedAt(learned: Learned | undefined, path: Path): Lesson['rewrite'][] {
  return learned ? [formatPath(path), propertyAt(path)].flatMap((key) => (Object.hasOwn(learned, key) ? learned[key] : [])) : [];
}

/** The same rewrites, with each path passed through `change`. */
export function withPaths(learned: Learned | undefined, change: (steps: readonly Step[]) => readonly Step[]): Learned | undefined {
  const moved = record<Lesson['rewrite'][]>();
  for (const [text, rewrites] of Object.entries(learned ?? {})) {
    const key = formatPath(change(parsePath(text) ?? [text]));
    moved[key] = [...new Set([...moved[key] ?? [], ...rewrites])];
  }
  return Object.keys(moved).length > 0 ? moved : undefined;
}

export function forEveryItem(steps: readonly Step[]): Step[] {
  return steps.map((step) => (typeof step === 'number' ? EVERY : step));
}

function propertyAt(path: Path): string {
  return formatPath(forEveryItem(path));
}
