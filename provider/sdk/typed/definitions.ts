import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expandOpenApi } from './openapi';
import { TransportError } from '../../handlers/http/transport-error';
import { loadDocuments } from '../../schema/load-documents';
import { JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { messageOf, DiagnosticError } from '../../core/diagnostic';
import { isSchemaObject } from '../../schema/flatten';
import { ObjectShape, shapeOf } from '../../schema/shape';
import { Settings } from '../../core/settings';
import { Definitions, JsonSchema, typeNameFault, TYPES_FILE } from '../../core/types';
import { readSettings, SETTING_NAMES } from '../../core/read-settings';

const TYPES_VARIABLE = 'STATEFUL_TYPES';

const FETCH_TIMEOUT_MS = 30_000;

export interface DefinedType {
  /** Without the provider's prefix. */
  readonly name: string;
  readonly schema: JsonSchema;
  readonly shape: ObjectShape;
  readonly settings: Settings;
  /** What the paths of its scripts are relative to. */
  readonly directory: string;
  /** It has left the app, and comes from an earlier synth. */
  readonly isRemoved?: boolean;
}

interface Source {
  readonly origin: string;
  readonly directory: string;
  readonly document: unknown;
  /** What a user wrote. Synth's own file has none, as its schemas are resolved already. */
  readonly content?: Uint8Array;
}

/** The types of the provider with this name, from every place that can define one. */
export async function loadTypes(providerName: string): Promise<DefinedType[]> {
  const named = process.env[TYPES_VARIABLE];
  const files = [process.cwd(), __dirname]
    .flatMap((directory) => ['json', 'yaml', 'yml'].map((extension) => join(directory, `${providerName}.types.${extension}`)))
    .filter((file) => existsSync(file));
  const isUrl = named !== undefined && /^https?:/i.test(named);
  const sources = [
    ...providerName === 'stateful' && existsSync(TYPES_FILE) ? [synthesized()] : [],
    ...[...new Set(named && !isUrl ? [...files, resolve(named)] : files)].map(fromFile),
    ...isUrl ? [await fromUrl(named)] : [],
  ];
  const origins = new Map<string, string>();
  const defined = sources.flatMap((source) => typesIn(source).map((type) => {
    const other = origins.get(type.name);
    if (other) {
      throw new DiagnosticError(`The type "${type.name}" is defined twice`, `It is in ${other} and in ${source.origin}. Remove one.`);
    }
    origins.set(type.name, source.origin);
    return type;
  }));
  return [...defined, ...sources.flatMap(removedTypesIn).filter(({ name }) => !origins.has(name))];
}

/** Nobody can edit a type that has left the app, so one that is no longer valid must not stop the others. */
function removedTypesIn(source: Source): DefinedType[] {
  const removed = source.origin === TYPES_FILE ? (source.document as Definitions).removed : undefined;
  return Object.entries(removed ?? {}).flatMap(([name, definition]) => {
    try {
      return [{ ...define(name, definition, source), isRemoved: true }];
    } catch {
      return [];
    }
  });
}

function synthesized(): Source {
  return { origin: TYPES_FILE, directory: '.', document: JSON.parse(readFileSync(TYPES_FILE, 'utf8')) };
}

function fromFile(file: string): Source {
  if (!existsSync(file)) throw new DiagnosticError(`Cannot read ${file}`, `${TYPES_VARIABLE} names it, but there is no such file.`);
  const content = readFileSync(file);
  return { origin: file, directory: dirname(file), content, document: loadDocuments(__dirname).parseDocument(content, file) };
}

async function fromUrl(address: string): Promise<Source> {
  const url = new URL(address);
  // The rest of it may hold a token.
  const origin = url.origin + url.pathname;
  if (url.protocol === 'http:' && !/^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname)) {
    throw new DiagnosticError(
      `${TYPES_VARIABLE} must be an https URL`,
      `Definitions hold code, and anyone on the way could change ${origin}.`,
    );
  }
  let content: Uint8Array;
  try {
    const transport = { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS), maxBytes: MAX_VALUE_BYTES };
    const { status, body } = await (await import('../../handlers/http/send')).send({ method: 'GET', url, headers: {} }, transport);
    if (status !== 200) throw new Error(`the server answered ${status}`);
    content = body;
  } catch (error) {
    const cause = messageOf(error).replaceAll(address, origin);
    const fix = (error instanceof TransportError && error.fix) || `Check ${TYPES_VARIABLE}; redirects are not followed.`;
    throw new DiagnosticError(`Cannot fetch ${origin}`, `The request failed: ${cause}. ${fix}`);
  }
  return { origin, directory: '.', content, document: loadDocuments(__dirname).parseDocument(content, origin) };
}

function typesIn(source: Source): DefinedType[] {
  const { origin, document } = source;
  const types = isSchemaObject(document) ? document.types : undefined;
  if (!isSchemaObject(types)) {
    throw new DiagnosticError(`${origin} defines no types`, 'It must be an object whose `types` maps names to definitions.');
  }
  return Object.entries(types).map(([name, definition]) => {
    try {
      return define(name, definition, source);
    } catch (error) {
      throw new DiagnosticError(`Invalid type "${name}" in ${origin}`, messageOf(error));
    }
  });
}

function define(name: string, definition: unknown, { origin, directory, content }: Source): DefinedType {
  const fault = typeNameFault(name);
  if (fault) throw new Error(`The name ${fault}.`);
  const { schema: inline, schema_file: file, ...rest } = expandOpenApi(isSchemaObject(definition) ? definition : {}, directory);
  const stray = Object.keys(rest).find((key) => !SETTING_NAMES.includes(key));
  if (stray) throw new Error(`It has no argument "${stray}". It takes schema, schema_file, openapi, ${SETTING_NAMES.join(', ')}.`);
  const given = typeof file === 'string' ? loadDocuments(__dirname).readSchemaFile(resolve(directory, file)) : inline;
  if (!isSchemaObject(given) || (inline && file)) throw new Error('It needs exactly one of schema and schema_file.');
  const schema = inline && content ? loadDocuments(__dirname).resolveSchema(given, origin, directory, content) : given;
  return { name, schema, shape: shapeOf(schema), settings: readSettings(fromPlain(rest) as JsonObject), directory };
}
