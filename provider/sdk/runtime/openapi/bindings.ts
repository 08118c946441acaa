/* Makes definitions of the parts of `openApiResources` that have an author's functions. */
import { Functions, MixedHandler, ownHandler, withSession } from './functions';
import { SharedSession } from './login';
import { BuiltGet } from './read';
import { authorsFault, Fields } from './request';
import { Surroundings } from './run';
import { DataSourceDefinition } from '../../data-source';
import { mark } from '../../marker';
import type { OpenApiOptions } from '../../openapi';
import type { Api, OpenApiDataSource, OpenApiOwnType } from '../../openapi-functions';
import { ResourceDefinition } from '../../resource';
import { takingBigints } from '../bigints';
import { Binding, BINDING, BindingContext } from '../binding';
import { OPTIONS } from '../definition';
import { namingIds, withMadeIds } from '../ids';
import { warnedBlock } from '../method';
import { withConnection } from '../../../handlers/in-process/handler';
import { PRINT_ALLOWANCE } from '../../../handlers/printed';
import { isSchemaObject } from '../../../schema/flatten';
import { HttpSpec } from '../../../settings/rest/spec';

/** What a provider block gives to requests. */
export interface Access {
  /** For the types and data sources that have no operations. */
  spec(config: Fields): HttpSpec;
  session(config: Fields): SharedSession | undefined;
}

type Bound<Definition> = Definition & { readonly [BINDING]: Binding };

/** For a type from the spec. `standIns` names the operations that only its functions have. */
export function mixedBinding(access: Access, functions: Functions, standIns: readonly string[]): Binding {
  return (context) => {
    const spec = { ...context.settings.handler!.http!, ...Object.fromEntries(standIns.map((event) => [event, undefined])) };
    return withConnection(new MixedHandler(surroundingsOf(access, context, spec), functions, context.limit), context.connection);
  };
}

export function ownResource(access: Access, options: OpenApiOptions, given: OpenApiOwnType): Bound<ResourceDefinition> {
  const own = Object.fromEntries(Object.entries(given).filter(([option]) => option !== 'samples')) as OpenApiOwnType;
  if (!own.create || !own.delete) throw new Error('A type that has a schema needs the functions create and delete. Add them.');
  const shared = Object.fromEntries(Object.entries(options).filter(([option]) => OPTIONS.includes(option)));
  const binding: Binding = (context) => {
    const { type, methods } = context;
    const ids = namingIds(type, definition);
    const outputNames = type.shape.properties.map(({ name }) => name);
    const functions = takingBigints(type.schema, withMadeIds(methods as ResourceDefinition, ids)) as object as Functions;
    return withConnection(ownHandler({ ...surroundingsOf(access, context), outputNames }, functions, ids), context.connection);
  };
  // An update that is given another name would write to another object.
  const naming = own.identity && { replaceOn: [...own.replaceOn ?? options.replaceOn ?? [], ...own.identity] };
  const definition = mark({ ...shared, ...own, ...naming, [BINDING]: binding }, 'resource') as Bound<ResourceDefinition>;
  return definition;
}

export function getDataSource(
  access: Access, options: OpenApiOptions, given: OpenApiDataSource, get: BuiltGet,
): Bound<DataSourceDefinition> {
  const { path, responseKey, description, read, retries = options.retries, timeoutSeconds = options.timeoutSeconds } = given;
  const generated = async (api: Api, values: Fields): Promise<Fields | null> => {
    const query = Object.fromEntries(get.query.map((name) => [name, values[name] as string]));
    const { headers, body: whole } = await api.request('GET', path as '/', { params: values as Record<string, string>, query });
    if (/rel="?next/i.test(String(headers.link))) {
      throw authorsFault(`GET ${path} gave only a first page`, 'Give the data source a read function that asks for each page.');
    }
    const body: unknown = responseKey ? whole?.[responseKey] : whole;
    if (get.holder ? body === undefined : !isSchemaObject(body)) {
      throw authorsFault(`GET ${path} did not give what the spec describes`, 'Check responseKey, or correct the spec with an overlay.');
    }
    return get.holder ? { [get.holder]: body } : body as Fields;
  };
  const binding: Binding = (context) => {
    const code = (own: Fields): unknown => {
      const next = (values = own.desired as Fields): Promise<Fields | null> => generated(own.api as Api, values);
      return read ? read({ ...own, next } as never) : next();
    };
    return withConnection(ownHandler(surroundingsOf(access, context), { read: code }), context.connection);
  };
  // The binding's handler takes the place of `read`.
  const definition = { schema: get.schema, description, retries, timeoutSeconds, read: () => null, [BINDING]: binding };
  return mark(definition, 'dataSource');
}

function surroundingsOf(access: Access, { connection, settings, resolver, limit, type }: BindingContext, own?: HttpSpec): Surroundings {
  const config = connection.plainConfig;
  // While the provider block is unknown, no request is sent.
  const spec = own ?? (config ? access.spec(config) : {} as HttpSpec);
  const api = { spec, settings, resolver, maxBytes: limit * PRINT_ALLOWANCE };
  return withSession({ api, source: connection, block: warnedBlock(type) }, config && access.session(config));
}
