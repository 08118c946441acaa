import { isJsonObject, Json, Path } from './json';
import { oncePerText } from './lazy';

/*
 * The one syntax for naming a part of a value: `a.b`, `a[0].b`, `a[*].b` and `a["b.c"]`.
 * State may hold two old spellings: `a.0.b`, and a key that is written out although it holds dots or brackets. They still match, so that
 * stored options keep their meaning, but a configuration that has one is refused; see `currentSpelling`.
 */

/** `[*]`: every item of a list, or every value of a map. */
export const EVERY = Symbol('[*]');

export type Step = string | number | typeof EVERY;

const STEP = /(?:^|(?<=.)\.)([^.[\]]+)|\[(\d+|\*)\]|\[("(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]/sy;

/** Gives `undefined` for text that is not a path. The empty path is the whole value. */
export const parsePath = oncePerText<readonly Step[] | undefined>(readSteps);

function readSteps(text: string): Step[] | undefined {
  const steps: Step[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < text.length;) {
    const match = STEP.exec(text);
    if (!match) return undefined;
    const [, key, index, quoted] = match as (string | undefined)[];
    if (quoted !== undefined) steps.push(quoted.slice(1, -1).replace(/\\(u.{4}|.)/g, (escape) => JSON.parse(`"${escape}"`) as string));
    else steps.push(key ?? (index === '*' ? EVERY : Number(index)));
  }
  return steps;
}

/** The text that `parsePath` reads as these steps. */
export function formatPath(steps: readonly Step[]): string {
  return steps.map((step, index) => {
    if (typeof step !== 'string') return `[${step === EVERY ? '*' : step}]`;
    if (!/^[^.[\]"\s]+$/.test(step)) return `[${JSON.stringify(step)}]`;
    return index === 0 ? step : `.${step}`;
  }).join('');
}

/** A path with every key in brackets, where it cannot be mistaken for an old spelling or a misspelling. */
export function quotedPath(steps: readonly Step[]): string {
  return steps.map((step) => `[${step === EVERY ? '*' : JSON.stringify(step)}]`).join('');
}

/** Whether the text of an option names exactly this path. */
export function matchesPath(text: string, path: Path): boolean {
  if (text === path.join('.')) return true;
  const steps = parsePath(text);
  return steps?.length === path.length && steps.every((step, index) => step === EVERY || String(step) === String(path[index]));
}

/** Whether one of an option's texts names this path, or a value that holds it. */
export function isListed(texts: readonly string[] = [], path: Path): boolean {
  return texts.some((text) => path.some((_, index) => matchesPath(text, path.slice(0, index + 1))));
}

/** Whether the text of an option names this top-level key, or a part of its value. */
export function startsWithKey(text: string, key: string): boolean {
  const [first] = parsePath(text) ?? [];
  return text === key || first === EVERY || (first !== undefined && String(first) === key);
}

/** Says which values cannot be looked into, such as those that are unknown. A path ends at such a value. */
export type IsOpaque = (value: unknown) => boolean;

const NONE: IsOpaque = () => false;

/** The paths in a value that the text of an option names. */
export function selectPaths(value: unknown, text: string, isOpaque = NONE): Path[] {
  const dotted = dottedPath(value, text, isOpaque);
  if (dotted) return [dotted];
  const steps = parsePath(text);
  return steps?.length ? pathsAt(value, steps, isOpaque) : [];
}

/** The paths in a value that these steps lead to. */
export function pathsAt(value: unknown, steps: readonly Step[], isOpaque = NONE, path: Path = []): Path[] {
  const step = steps[path.length];
  if (step === undefined || isOpaque(value)) return [path];
  const keys = step === EVERY ? keysOf(value) : [Array.isArray(value) ? Number(step) : String(step)];
  return keys.filter((key) => childOf(value, key) !== undefined)
    .flatMap((key) => pathsAt(childOf(value, key), steps, isOpaque, [...path, key]));
}

/** Whether the text names a part of the value, or could do so if an empty list or map along the path had items. */
export function canMatch(value: unknown, text: string, isOpaque = NONE): boolean {
  const isOpen: IsOpaque = (node) => isOpaque(node) || node === null || (typeof node === 'object' && isEmpty(node));
  return selectPaths(value, text, (node) => (node === value ? isOpaque(node) : isOpen(node))).length > 0;
}

/** The value at a path, or null. */
export function valueAt<T>(value: T, path: Path, isOpaque = NONE): T | null {
  return path.reduce<unknown>((node, key) => (isOpaque(node) ? node : childOf(node, key) ?? null), value) as T | null;
}

/** How to write a path that names a part of the value only in an old spelling. It is `undefined` for any other path. */
export function currentSpelling(value: unknown, text: string, isOpaque = NONE): string | undefined {
  const written = parsePath(text) ?? [];
  const dotted = dottedPath(value, text, isOpaque);
  const [found = []] = selectPaths(value, text, isOpaque);
  const steps = dotted ?? written.map((step, index) => (step !== EVERY && typeof found[index] === 'number' ? found[index] : step));
  return formatPath(steps) === formatPath(written) ? undefined : formatPath(steps);
}

/** The upgrade step for a path in an old spelling. */
export function oldSpellingFix(current: string): string {
  return `Write it as ${current}, with an index or a key that holds dots in brackets. That edit runs no create, update or delete.`;
}

/** Finds the path whose keys and indexes, joined by dots, are the text. A key that is the whole text wins over splitting at a dot. */
function dottedPath(node: unknown, text: string, isOpaque: IsOpaque): Path | undefined {
  if (isOpaque(node)) return undefined;
  for (const end of [text.length, ...dotsIn(text)]) {
    const name = text.slice(0, end);
    const key = Array.isArray(node) && /^\d+$/.test(name) ? Number(name) : name;
    const child = childOf(node, key);
    const rest = child !== undefined && (end === text.length ? [] : dottedPath(child, text.slice(end + 1), isOpaque));
    if (rest) return [key, ...rest];
  }
  return undefined;
}

const dotsIn = oncePerText((text): readonly number[] => Array.from(text.matchAll(/\./g), ({ index }) => index));

function isEmpty(node: unknown): boolean {
  return (Array.isArray(node) || isJsonObject(node as Json)) && keysOf(node).length === 0;
}

function keysOf(node: unknown): (string | number)[] {
  if (Array.isArray(node)) return [...node.keys()];
  return isJsonObject(node as Json) ? Object.keys(node as object) : [];
}

function childOf(node: unknown, key: string | number): unknown {
  if (Array.isArray(node)) return typeof key === 'number' ? node[key] : undefined;
  return isJsonObject(node as Json) && Object.hasOwn(node as object, key) ? (node as Record<string, unknown>)[key] : undefined;
}
