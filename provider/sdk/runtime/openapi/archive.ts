/*
 * The file in which a built provider holds the types from a spec. A start parses only its index, and the types that requests name.
 * It has the index as one line of JSON, and then the parts, at the offsets that the index gives.
 */
import { compileFunction } from 'node:vm';
import { ApiAccess } from './connection';
import { withApi } from './expand';
import { BuiltApi, BuiltType } from './read';
import { isOpenApiResource, ownTypeOf } from '../../openapi';
import { ProviderDefinition } from '../../provider';
import { dict, mapValues } from '../../../core/json';
import { mapLazily } from '../../../core/lazy';
import { encodeTypes } from '../../../protocol/wire/type-schemas';
import { Connection } from '../connection';
import { nameOfProvider } from '../definition';
import { Prebuilt, providerOf } from '../provider';

type Range = readonly [start: number, end: number];

interface Index extends ApiAccess {
  readonly types: Readonly<Record<string, Range>>;
  readonly dataSources: Range;
  readonly connection: BuiltApi['connection'];
  /** What `namesIn` gave when the schemas were encoded. */
  readonly names: string;
  readonly canList: Prebuilt['canList'];
  readonly schemas: Range;
  readonly identities: Range;
}

/** `given` is the author's definition. `literal` writes a value as JavaScript, which unlike JSON can hold a bigint or Infinity. */
export function packApi(given: ProviderDefinition, api: BuiltApi, literal: (value: unknown) => string): Buffer {
  const parts: Uint8Array[] = [];
  let size = 0;
  const add = (part: Uint8Array): Range => {
    parts.push(part);
    return [size, size += part.length];
  };
  const texts = mapValues(api.types, (type) => Buffer.from(literal(type).replace(/\n */g, '')));
  const definition = withApi(given, { ...api, types: mapValues(texts, (text) => parsePart(text)) });
  const resources = dict(specTypesIn(given).map(([key]) => [key, definition.resources![key]]));
  const { schemas, identities } = encodeTypes(providerOf({ ...definition, resources, dataSources: {} }, new Connection(definition)));
  const index: Index = {
    ...api,
    types: mapValues(texts, add),
    dataSources: add(Buffer.from(literal(api.dataSources))),
    names: namesIn(given),
    canList: mapValues(resources, ({ http }) => http?.spec.list !== undefined),
    schemas: add(schemas),
    identities: add(identities),
  };
  return Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...parts]);
}

/**
 * The author's code runs again at each start, and may then define other types or names, for example if it reads the environment. So the
 * encoded schemas are used only if the types and names are the same as at build time.
 */
export function unpackApi(given: ProviderDefinition, archive: Buffer): { definition: ProviderDefinition; prebuilt?: Prebuilt } {
  const start = archive.indexOf('\n') + 1;
  const part = ([from, to]: Range): Buffer => archive.subarray(start + from, start + to);
  const { types, dataSources, names, canList, schemas, identities, ...access } = JSON.parse(archive.toString('utf8', 0, start)) as Index;
  const gets = parsePart<BuiltApi['dataSources']>(part(dataSources));
  const definition = withApi(given, { ...access, dataSources: gets, types: mapLazily(types, (range) => parsePart(part(range))) });
  if (names !== namesIn(given)) return { definition };
  return { definition, prebuilt: { canList, schemas: part(schemas), identities: part(identities) } };
}

function parsePart<Part = BuiltType>(text: Buffer): Part {
  return compileFunction(`return ${text.toString()}`)() as Part;
}

/** Each resource from the spec, with the key of its type there. */
function specTypesIn({ resources = {} }: ProviderDefinition): [string, string][] {
  return Object.entries(resources).flatMap(([key, each]): [string, string][] =>
    (isOpenApiResource(each) && !ownTypeOf(each) ? [[key, each.type]] : []));
}

function namesIn(given: ProviderDefinition): string {
  return JSON.stringify([nameOfProvider(given), specTypesIn(given)]);
}
