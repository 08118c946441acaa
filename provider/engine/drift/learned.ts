import { Rewrite, REWRITES } from './rewrites';
import { Decimal } from '../../core/decimal';
import { dict, Json, Path } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { oncePerObject } from '../../core/lazy';
import { EVERY, formatPath, parsePath, Step } from '../../core/paths';

/**
 * One thing that reads have shown about a path. State holds these, so they must not change. Every digest is of a value that state holds
 * or has held, or of a rewrite of one, so none can give away a secret that is kept out of state.
 *
 * - A rewrite: the server made it. Except for `order`, it holds only for the values that a `read:` mark names.
 * - `read:DIGEST`: a value that was sent, together with what read gave for it.
 * - `list:DIGEST`: a reordered list, as read gave it.
 * - `offered:DIGEST`, `held:DIGEST`: a drifted value that a plan was shown, and one that an apply has left alone; see `held.ts`.
 * - `baseline:DIGEST`, `unset:DIGEST`: a baseline was taken, and what read gave then for an unset property; see `baseline.ts`.
 * - `shown`: read gives this path of `ignoreDrift`, so if it is absent, somebody has removed it.
 * - `unsent`: the applied value is a mask, which was never sent.
 * - `fixed`: an earlier release found that update cannot change the property.
 */
export type Mark = Rewrite | `${Digested}:${string}` | 'shown' | 'unsent' | 'fixed';

type Digested = 'read' | 'list' | 'offered' | 'held' | 'baseline' | 'unset';

/** What reads have shown about one object since our last write, by path. */
export type Learned = Readonly<Record<string, readonly Mark[]>>;

export interface Lesson {
  readonly path: readonly Step[];
  readonly mark: Mark;
}

/** An order is kept for the lists that showed it. Past this many at one property it is kept for all, so that state stays small. */
const MOST_LISTS = 16;

export function digestMark(kind: Digested, ...values: Json[]): Mark {
  // A schema may turn a number into a string, which must not change the digest.
  const texts = values.map((value) => (value instanceof Decimal || typeof value === 'boolean' ? String(value) : value));
  return `${kind}:${hashOf(texts).slice(0, 16)}`;
}

/** Gives `undefined` when there is nothing to keep. */
export function learnedFrom(lessons: readonly Lesson[]): Learned | undefined {
  const lists = new Map<string, number>();
  const reordered = lessons.filter(({ mark }) => mark === 'order').map(({ path }) => propertyAt(path));
  for (const property of reordered) lists.set(property, (lists.get(property) ?? 0) + 1);
  const marks = new Map<string, Set<Mark>>();
  for (const { path, mark } of lessons) {
    const key = mark === 'order' && (lists.get(propertyAt(path)) ?? 0) > MOST_LISTS ? propertyAt(path) : formatPath(path);
    marks.set(key, (marks.get(key) ?? new Set<Mark>()).add(mark));
  }
  return lessons.length > 0 ? dict([...marks].map(([key, set]) => [key, [...set]])) : undefined;
}

/** The reverse of `learnedFrom`. */
export function lessonsOf(learned: Learned | undefined): Lesson[] {
  return Object.entries(learned ?? {}).flatMap(([text, marks]) => marks.map((mark) => ({ path: parsePath(text) ?? [text], mark })));
}

/** In the sets below, a prefix with no digest stands for every mark that has it. */
const ANY_READ = 'read:';

const setOf = oncePerObject((marks: readonly Mark[]): ReadonlySet<Mark> =>
  new Set([...marks, ...marks.map((mark) => mark.replace(/:.*/, ':') as Mark)]));

/** Tells which marks a path has. */
export function marksAt(learned: Learned | undefined, path: readonly Step[]): (mark: Mark) => boolean {
  if (!learned) return () => false;
  const own = [formatPath(path), propertyAt(path)].filter((key) => Object.hasOwn(learned, key)).map((key) => setOf(learned[key]));
  return (mark) => own.some((set) => set.has(mark));
}

/** Whether read gave `read` for `sent` just after a write. Release 0.2.0 kept no digests, so its rewrites hold for any value. */
export function wasRead(has: (mark: Mark) => boolean, sent: Json, read: Json): boolean {
  return !has(ANY_READ) || has(digestMark('read', sent, read));
}

export function isValueRewrite(mark: Mark): boolean {
  return mark !== 'order' && (REWRITES as readonly Mark[]).includes(mark);
}

/** Whether some rewrite has no digest yet. */
export function lacksDigests(learned: Learned | undefined): boolean {
  return Object.values(learned ?? {}).some((marks) => !setOf(marks).has(ANY_READ) && marks.some(isValueRewrite));
}

/** The lessons of `old` at and below `roots`, and those of `fresh` everywhere else. */
export function keptAt(roots: readonly Path[], old: Learned | undefined, fresh: Learned | undefined): Learned | undefined {
  const isBelow = ({ path }: Lesson): boolean => roots.some((root) => root.every((step, index) => step === path[index]));
  return learnedFrom([...lessonsOf(old).filter(isBelow), ...lessonsOf(fresh).filter((lesson) => !isBelow(lesson))]);
}

/** The same lessons, with each path passed through `change`. */
export function withPaths(learned: Learned | undefined, change: (steps: readonly Step[]) => readonly Step[]): Learned | undefined {
  return learnedFrom(lessonsOf(learned).map(({ path, mark }) => ({ path: change(path), mark })));
}

export function forEveryItem(steps: readonly Step[]): Step[] {
  return steps.map((step) => (typeof step === 'number' ? EVERY : step));
}

export function propertyAt(path: readonly Step[]): string {
  return formatPath(forEveryItem(path));
}
