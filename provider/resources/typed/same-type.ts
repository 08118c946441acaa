import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, Stats, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isJsonObject, Json, mapValues } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { oncePerObject } from '../../core/lazy';
import { orElse } from '../../core/or-else';
import { Settings } from '../../settings/settings';
import { JsonSchema } from '../../settings/types';

/** What tells one definition of a type from another. */
interface TypeSource {
  readonly schema: JsonSchema;
  readonly settings: Settings;
  readonly directory: string;
}

/** A relative path in quotes, as JavaScript imports it; and a module that Python imports. */
const RELATIVE_PATH = /["'`](\.\.?\/[^"'`\n]+)["'`]/g;
const PYTHON_IMPORT = /^[ \t]*(?:from|import)[ \t]+\.?(\w+)/gm;
const EXTENSIONS = ['', '.js', '/index.js', '.py', '/__init__.py'];
const NOT_CODE = ['.git', '.terraform', 'node_modules', '__pycache__'];

/** Which part of two definitions of one type differs, if any. Code is compared by its content, wherever it lies. */
export function differenceBetween(left: TypeSource, right: TypeSource): 'schema' | 'settings or code' | undefined {
  if (hashOf(fromPlain(left.schema)) !== hashOf(fromPlain(right.schema))) return 'schema';
  return digestOfType(left) === digestOfType(right) ? undefined : 'settings or code';
}

/** The same for two definitions that do not differ. */
export const digestOfType = oncePerObject((type: TypeSource): string =>
  hashOf([fromPlain(type.schema), withDigests(fromPlain(type.settings), type.directory)]).slice(0, 16));

/** The settings, with a digest in the place of each path of code. */
function withDigests(value: Json, directory: string): Json {
  if (!isJsonObject(value)) return value;
  return mapValues(value, (item, key) => {
    if (key === 'environment' || key === 'headers') return item;
    const isCode = typeof item === 'string' && ['script', 'module', 'bundle'].includes(key);
    return isCode ? digestOf(resolve(directory, item), new Set()) ?? item : withDigests(item, directory);
  });
}

/** Hashes the files of a directory, or a file and the nearby files that it imports. Returns `undefined` for a path that does not exist. */
function digestOf(path: string, seen: Set<string>): string | undefined {
  const stats = statsOf(path);
  if (!stats || seen.has(path)) return stats && '';
  seen.add(path);
  const hash = createHash('sha256');
  if (stats.isDirectory()) {
    for (const name of readdirSync(path).filter((entry) => !NOT_CODE.includes(entry)).sort()) {
      hash.update(`${name}\0${digestOf(join(path, name), seen)}\0`);
    }
  } else if (stats.isFile()) {
    const content = readFileSync(path);
    hash.update(content);
    for (const neighbour of neighboursNamedIn(path, content.toString())) hash.update(`\0${digestOf(neighbour, seen)}`);
  }
  return hash.digest('hex');
}

function neighboursNamedIn(file: string, text: string): string[] {
  const names = [...text.matchAll(file.endsWith('.py') ? PYTHON_IMPORT : RELATIVE_PATH)].map((match) => match[1]);
  return names
    .flatMap((name) => EXTENSIONS.map((extension) => join(dirname(file), name + extension)))
    .filter((path) => statsOf(path)?.isFile());
}

function statsOf(path: string): Stats | undefined {
  return orElse<Stats | undefined>(undefined, () => statSync(path));
}
