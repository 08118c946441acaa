import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { installedModules, rememberTypes, removedModuleAdvice } from './hcl-modules';
import { openApiExpander } from './openapi';
import { differenceBetween } from './same-type';
import { TransportError } from '../../rest/client/transport-error';
import { loadDocuments } from '../../schema/load-documents';
import { refuseLiteralCredential } from '../../settings/rest/credentials';
import { JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { once } from '../../core/lazy';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { DiagnosticError, messageOf, paragraphs } from '../../core/diagnostic';
import { orElse } from '../../core/or-else';
import { isSchemaObject } from '../../schema/flatten';
import { shapeOf } from '../../schema/build-shape';
import { ObjectShape } from '../../schema/shape';
import { Settings } from '../../settings/settings';
import { Definitions, JsonSchema, typeNameFault, TYPES_FILE } from '../../settings/types';
import { readSettings, SETTING_NAMES } from '../../settings/read-settings';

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
  /** For a type from synth: where each file in the stack's directory was copied from. */
  readonly sources?: Readonly<Record<string, string>>;
  /** It is part of a built provider, so its settings name no file. */
  readonly isBuilt?: boolean;
  /** The type was removed from the app, and its definition comes from an earlier synth. */
  readonly isRemoved?: boolean;
  /** The addresses of the HCL modules that bring it. */
  readonly modules?: readonly string[];
  /** The address of the HCL module that brought it and no longer does. Only its schema is left. */
  readonly goneWithModule?: string;
}

interface Found {
  readonly type: DefinedType;
  readonly origin: string;
}

interface Source {
  readonly origin: string;
  readonly directory: string;
  readonly document: unknown;
  /** The bytes of a file that a user wrote. They are absent for the file that synth writes, whose schemas are already resolved. */
  readonly content?: Uint8Array;
}

/** The types of the provider with this name, from every place that can define one. */
export async function loadTypes(providerName: string): Promise<DefinedType[]> {
  const named = process.env[TYPES_VARIABLE];
  const filesIn = (directory: string): string[] =>
    ['json', 'yaml', 'yml'].map((extension) => join(directory, `${providerName}.types.${extension}`)).filter((file) => existsSync(file));
  const isUrl = named !== undefined && /^https?:/i.test(named);
  const files = new Set([...[process.cwd(), __dirname].flatMap(filesIn), ...named && !isUrl ? [resolve(named)] : []]);
  const sources = [
    ...providerName === 'stateful' && existsSync(TYPES_FILE) ? [synthesized()] : [],
    ...[...files].map(fromFile),
    ...isUrl ? [await fromUrl(named)] : [],
  ];
  const found = new Map<string, Found>();
  sources.forEach((source) => typesIn(source).forEach((type) => add(found, { type, origin: source.origin })));

  const modules = installedModules();
  const moduleFiles = modules.flatMap(({ address, directory }) => filesIn(directory).map((file) => ({ address, file })));
  // Several calls of a local module share its directory.
  for (const file of new Set(moduleFiles.map((entry) => entry.file))) {
    const addresses = moduleFiles.filter((entry) => entry.file === file).map(({ address }) => address);
    const origin = `${addresses[0]} (${relative('.', file)})`;
    typesOfModule(file).forEach((type) => add(found, { type: { ...type, modules: addresses }, origin }));
  }
  const removed = [...sources.flatMap(removedTypesIn), ...modules.length > 0 ? pastModuleTypes(providerName, [...found.values()]) : []];
  return [...[...found.values()].map(({ type }) => type), ...removed.filter(({ name }) => !found.has(name))];
}

/** A module may bring a type that is already defined, if the two definitions are the same. */
function add(found: Map<string, Found>, added: Found): void {
  const { name, modules } = added.type;
  const first = found.get(name);
  if (!first) {
    found.set(name, added);
    return;
  }
  const places = `It is in ${first.origin} and in ${added.origin}`;
  if (!modules) throw new DiagnosticError(`The type "${name}" is defined twice`, `${places}. Remove one.`);
  const difference = differenceBetween(first.type, added.type);
  if (!difference) {
    found.set(name, { ...first, type: { ...first.type, modules: [...first.type.modules ?? [], ...modules] } });
    return;
  }
  throw new DiagnosticError(
    `The type "${name}" has two different definitions`,
    `${places}, with a difference in the ${difference}. One provider serves all modules, so use the same version of the type in both, `
    + `keep it in only one place, or rename one.\n\n${removedModuleAdvice()}`,
  );
}

function typesOfModule(file: string): DefinedType[] {
  try {
    // Copying a type evaluates its lazy getters, so that any error is thrown here and gets the advice below.
    return typesIn(fromFile(file)).map((type) => ({ ...type }));
  } catch (error) {
    throw error instanceof DiagnosticError ? new DiagnosticError(error.summary, paragraphs(error.text, removedModuleAdvice())) : error;
  }
}

/**
 * The types of HCL modules that are no longer installed. They cannot run, but keeping their schemas lets the provider give a clearer error
 * than Terraform would.
 */
function pastModuleTypes(providerName: string, found: readonly Found[]): DefinedType[] {
  const current = found.flatMap(({ type }) => {
    if (!type.modules) return [];
    const { name, modules, schema, settings: { sensitive, sensitive_outputs } } = type;
    return [[name, { module: modules[0], definition: { schema, sensitive, sensitive_outputs } }] as const];
  });
  const source = { origin: TYPES_FILE, directory: '.', document: undefined };
  return Object.entries(rememberTypes(providerName, Object.fromEntries(current)))
    .filter(([name]) => !found.some(({ type }) => type.name === name))
    .flatMap(([name, past]) => orElse([], () => [{ ...prepare(name, past.definition, source)(), goneWithModule: past.module }]));
}

/** Nobody can edit a type that has left the app, so one that is no longer valid must not stop the others. */
function removedTypesIn(source: Source): DefinedType[] {
  const removed = source.origin === TYPES_FILE ? (source.document as Definitions).removed : undefined;
  return Object.entries(removed ?? {}).flatMap(([name, definition]) =>
    orElse([], () => [{ ...prepare(name, definition, source)(), isRemoved: true, sources: sourcesIn(source) }]));
}

function sourcesIn({ origin, document }: Source): Definitions['sources'] {
  return origin === TYPES_FILE ? (document as Definitions).sources : undefined;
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
      `Definitions hold code, and anyone on the network path could alter what ${origin} returns over plain http.`,
    );
  }
  let content: Uint8Array;
  try {
    const transport = { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS), maxBytes: MAX_VALUE_BYTES };
    const { status, body } = await (await import('../../rest/client/send')).send({ method: 'GET', url, headers: {} }, transport);
    if (status !== 200) throw new Error(`the server answered ${status}`);
    content = body;
  } catch (error) {
    const cause = messageOf(error).replaceAll(address, origin);
    const fix = (error instanceof TransportError && error.fix) || `Check ${TYPES_VARIABLE}; redirects are not followed.`;
    throw new DiagnosticError(`Cannot fetch ${origin}`, [`The request failed: ${cause}.`, fix]);
  }
  return { origin, directory: '.', content, document: loadDocuments(__dirname).parseDocument(content, origin) };
}

/** A type is checked and mapped when it is first used. Terraform asks for all schemas in every run, and so reports any fault. */
function typesIn(source: Source): DefinedType[] {
  const { origin, document } = source;
  const types = isSchemaObject(document) ? document.types : undefined;
  if (!isSchemaObject(types)) {
    throw new DiagnosticError(`${origin} defines no types`, 'It must be an object whose `types` maps names to definitions.');
  }
  return Object.entries(types).map(([name, definition]) => {
    const naming = <T>(work: () => T): T => {
      try {
        return work();
      } catch (error) {
        throw new DiagnosticError(`Invalid type "${name}" in ${origin}`, messageOf(error));
      }
    };
    const finish = naming(() => prepare(name, definition, source));
    const type = once(() => naming(finish));
    return {
      name,
      directory: source.directory,
      sources: sourcesIn(source),
      get schema() {
        return type().schema;
      },
      get shape() {
        return type().shape;
      },
      get settings() {
        return type().settings;
      },
    };
  });
}

/** Reads every file now, so that an edit during the run cannot change the type. The returned function checks and maps the type. */
function prepare(name: string, definition: unknown, { origin, directory, content }: Source): () => DefinedType {
  const fault = typeNameFault(name);
  if (fault) throw new Error(`The name ${fault}.`);
  const written = isSchemaObject(definition) ? definition : {};
  const expand = openApiExpander(written, directory);
  const read = (): { schema: JsonSchema; rest: JsonSchema } => {
    const { schema: inline, schema_file: file, ...rest } = expand();
    const stray = Object.keys(rest).find((key) => !SETTING_NAMES.includes(key));
    if (stray) throw new Error(`It has no argument "${stray}". It takes schema, schema_file, openapi, ${SETTING_NAMES.join(', ')}.`);
    const given = typeof file === 'string' ? loadDocuments(__dirname).readSchemaFile(resolve(directory, file)) : inline;
    if (!isSchemaObject(given) || (inline && file)) throw new Error('It needs exactly one of schema and schema_file.');
    return { schema: inline && content ? loadDocuments(__dirname).resolveSchema(given, origin, directory, content) : given, rest };
  };
  // A schema from a spec refers to no file.
  const early = written.openapi === undefined ? read() : undefined;
  return () => {
    const { schema, rest } = early ?? read();
    const settings = readSettings(fromPlain(rest) as JsonObject);
    // Synth has checked its own types, and keeps removed ones, which nobody can edit.
    if (content) refuseLiteralCredential(settings.handler?.http);
    return { name, schema, shape: shapeOf(schema), settings, directory };
  };
}
