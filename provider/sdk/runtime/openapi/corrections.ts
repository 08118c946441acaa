import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { OpenApiOptions } from '../../openapi';
import { messageOf } from '../../../core/diagnostic';
import { mapValues } from '../../../core/json';
import { decodeText } from '../../../core/text';
import { isSchemaObject } from '../../../schema/flatten';
import { JsonSchema } from '../../../settings/types';

/** Beside the provider's entry file. `check --all --fix` writes it. */
export const CORRECTIONS_FILE = 'corrections.json';

/** Options of a type, as its author would write them. */
export type Correction = JsonSchema;

/** By the types' keys. */
export type Corrections = Readonly<Record<string, Correction>>;

export function readCorrections(directory: string): Corrections {
  const file = join(directory, CORRECTIONS_FILE);
  if (!existsSync(file)) return {};
  try {
    const content: unknown = JSON.parse(decodeText(readFileSync(file)));
    if (isSchemaObject(content) && Object.values(content).every(isSchemaObject)) return content as Corrections;
    throw new Error('it must hold an object of options for each type');
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${messageOf(error)}. Correct it, or delete it and run check --all --fix again.`);
  }
}

/** The options from which the types are read. `samples` is only for `check`. */
export function withCorrections(options: OpenApiOptions, corrections: Corrections): OpenApiOptions {
  const types = mapValues<unknown, unknown>(options.types, (own, key) => {
    if (!isSchemaObject(own)) return own;
    const { samples: _, ...rest } = own;
    return Object.hasOwn(corrections, key) ? merged(corrections[key], chosenIn(rest, corrections[key])) : rest;
  });
  return { ...options, types } as OpenApiOptions;
}

/** Objects are merged key by key, and `over` wins. */
export function merged(under: Correction, over: Correction): Correction {
  const entries = Object.entries(over).filter(([, value]) => value !== undefined).map(([key, value]) => {
    const other = under[key];
    return [key, isSchemaObject(value) && isSchemaObject(other) ? merged(other, value) : value];
  });
  return { ...under, ...Object.fromEntries(entries) };
}

/** `new` spells out the usual operations. Those are the spec's word and not the author's, so they give way. */
function chosenIn(own: Correction, { updateOperation: update, listOperation: list }: Correction): Correction {
  const usualUpdate = update === 'none' ? own.createOperation : String(update).replace(/^PUT /, 'PATCH ');
  const isUsualList = list === 'none' && /^GET (.*?)\/?$/.exec(String(own.listOperation))?.[1] === collectionOf(String(own.path));
  const isUsualUpdate = own.updateOperation === usualUpdate;
  return { ...own, ...isUsualUpdate && { updateOperation: undefined }, ...isUsualList && { listOperation: undefined } };
}

function collectionOf(path: string): string {
  return path.replace(/(\/\{[^{}]+\})?\/?$/, '');
}
