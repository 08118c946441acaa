import * as path from 'node:path';
import { camelCase } from './names';
import { messageOf } from '../../core/diagnostic';
import { OpenApiSelection } from '../../settings/rest/spec';
import { fromPlain } from '../../core/json-plain';
import { readSelection, SELECTION } from '../../settings/rest/read';
import { isSchemaObject } from '../../schema/flatten';
import { snakeCase } from '../../schema/names';
import { UsageError } from '../command';

/* The options of `ResourceType.fromOpenApi` that can shape a type, as flags. The others are props of the generated construct. */

const FLAGS = Object.keys(SELECTION).filter((name) => name !== 'spec_file').map((name) => name.replaceAll('_', '-'));
export const TEXT_FLAGS = FLAGS.filter((flag) => /(^path|-operation|-property|-key|-file)$/.test(flag));
export const JSON_FLAGS = FLAGS.filter((flag) => !TEXT_FLAGS.includes(flag));

/** How deep in a flag's value the keys are names of options. Any other key belongs to the API, and keeps its spelling. */
const OPTION_DEPTHS: Readonly<Record<string, number | undefined>> = { job: 0, overrides: 1 };

/** The same options as a definition file spells them, and as props. */
export function selectionOf(file: string, flags: Readonly<Record<string, string>>): { selection: OpenApiSelection; props: object } {
  const values = Object.keys(flags).sort().map((flag) => [flag, valueOf(flag, flags[flag])] as const);
  const spelt = (rename: (name: string) => string): Record<string, unknown> =>
    Object.fromEntries(values.map(([flag, value]) => [rename(flag), renameKeys(value, OPTION_DEPTHS[flag], rename)]));
  try {
    return { selection: readSelection(fromPlain({ ...spelt(snakeCase), spec_file: file }), ['openapi']), props: spelt(camelCase) };
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** Relative, so that the output is the same on every machine. */
export function portablePath(file: string): string {
  return path.relative('.', file).split(path.sep).join('/');
}

function valueOf(flag: string, text: string): unknown {
  if (TEXT_FLAGS.includes(flag)) return flag.endsWith('-file') ? portablePath(text) : text;
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UsageError(`--${flag} must be JSON: ${messageOf(error)}`);
  }
}

function renameKeys(value: unknown, depth: number | undefined, rename: (name: string) => string): unknown {
  if (depth === undefined || !isSchemaObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) =>
    (depth === 0 ? [rename(key), item] : [key, renameKeys(item, depth - 1, rename)])));
}
