import { isJsonObject, Json, Path } from './json';

/*
 * The one syntax for naming a part of a value: `a.b`, `a[0].b`, `a[*].b` and `a["b.c"]`.
 * Options also take the released spellings: `a.0.b`, and a key that is written out although it holds dots or brackets.
 */

/** `[*]`: every item of a list, or every value of a map. */
export const EVERY = Symbol('[*]');

export type Step = string | number | typeof EVERY;

const STEP = /(?:^|(?<=.)\.)([^.[\]]+)|\[(\d+|\*)\]|\[("(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]/sy;

const parsed = new Map<string, readonly Step[] | undefined>();

/** Gives `undefined` for text that is not a path. The empty path is the whole value. */
export function parsePath(text: string): readonly Step[] | undefined {
  if (!parsed.has(text)) parsed.set(text, readSteps(text));
  return parsed.get(text);
}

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

/** Whether the text of an option names exactly this path. */
export function matchesPath(text: string, path: Path): boolean {
  if (text === path.join('.')) return true;
  const steps = parsePath(text);
  return steps?.length === path.length && steps.every((step, index) => step === EVERY || String(step) === String(path[index]));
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
  const literal = literalPath(value, text, isOpaque);
  if (literal) return [literal];
  const walk = (node: unknown, [step, ...rest]: readonly Step[], path: Path): Path[] => {
    if (step === undefined || isOpaque(node)) return [path];
    const keys = step === EVERY ? keysOf(node) : [Array.isArray(node) ? Number(step) : String(step)];
    return keys.filter((key) => childOf(node, key) !== undefined).flatMap((key) => walk(childOf(node, key), rest, [...path, key]));
  };
  const steps = parsePath(text);
  return steps?.length ? walk(value, steps, []) : [];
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

/** Finds a path whose keys contain literal dots. At each level, a key that matches the text exactly wins over splitting at the dots. */
function literalPath(node: unknown, text: string, isOpaque: IsOpaque): Path | undefined {
  if (isOpaque(node) || Array.isArray(node)) return undefined;
  if (childOf(node, text) !== undefined) return [text];
  const dot = text.indexOf('.');
  const rest = dot > 0 ? literalPath(childOf(node, text.slice(0, dot)), text.slice(dot + 1), isOpaque) : undefined;
  return rest && [text.slice(0, dot), ...rest];
}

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
