import { readFileSync } from 'node:fs';
import { readJson } from './read-json';
import { readYaml } from './read-yaml';
import { messageOf, DiagnosticError } from '../../core/diagnostic';
import { JsonError } from '../../core/json-error';
import { decodeText } from '../../core/text';
import { isSchemaObject } from '../flatten';

/** The keys of an OpenAPI spec that hold only documentation. */
const PROSE = new Set(['description', 'summary', 'example', 'examples']);

/** JSON or YAML, as plain JavaScript. A number that a double would round is an `exactNumber`. */
export function parseDocument(content: Uint8Array, name: string): unknown {
  return parseText(textOf(content, name), name);
}

export function parseText(original: string, name: string): unknown {
  return parsing(name, () => {
    const isJson = /\.json$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^\s*[{[]/.test(original));
    const text = original.replace(/\r\n?/g, '\n');
    if (text.startsWith('```')) throw JsonError.at(text, 0, 'found a Markdown code fence; remove the lines with ```');
    const { value, duplicates } = isJson ? readJson(text) : readYaml(text);
    // A user does not own a vendor's spec, so it is not refused for a slip that changes no type.
    const isSpec = isSchemaObject(value) && Boolean(value.openapi ?? value.swagger);
    const isProse = (path: readonly string[]): boolean => path.some((key, index) => PROSE.has(key) && path[index - 1] !== 'properties');
    const duplicate = duplicates.find(({ path }) => !(isSpec && isProse(path)));
    if (!duplicate) return value;
    throw JsonError.at(text, duplicate.offset, `found the key "${duplicate.path.at(-1)}" twice in one object; remove one, or merge them`);
  });
}

export function textOf(content: Uint8Array, name: string): string {
  return parsing(name, () => decodeText(content));
}

export function readText(file: string): string {
  let content: Buffer;
  try {
    content = readFileSync(file);
  } catch (error) {
    throw new DiagnosticError(`Cannot read ${file}`, `${messageOf(error)}. Check the path.`);
  }
  return textOf(content, file);
}

function parsing<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new DiagnosticError(`Cannot parse ${name}`, messageOf(error));
  }
}
