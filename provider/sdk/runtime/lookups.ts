import { Connection } from './connection';
import { worded } from './wording';
import { exactId, shownId } from '../../core/escaped-id';
import { DataSource, ListResource } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { ProviderContext } from '../../resources/runner';
import { TypedDataSource } from '../../resources/typed/data-source';
import { DefinedType } from '../../resources/typed/definitions';
import { TypedListDataSource, TypedListResource } from '../../resources/typed/list';

/* The data sources and the list that come with a resource. They show an ID as the resource does, so that import can take it. */

export function dataSourceOf(type: DefinedType, context: ProviderContext, connection: Connection): DataSource {
  const source = new TypedDataSource(type.name, type, context);
  return {
    schema: source.schema,
    validate: (request) => source.validate(request),
    read: ({ config }, call) => worded(call, connection, async (own) => {
      const { state } = await source.read({ config: { ...config, id: exactId(config.id) } }, own);
      return { state: { ...state, id: config.id ?? shownId(state.id) } };
    }),
  };
}

export function listDataSourceOf(type: DefinedType, context: ProviderContext, connection: Connection): DataSource {
  const source = new TypedListDataSource(`${type.name}_list`, type, context);
  return {
    schema: source.schema,
    validate: () => source.validate(),
    read: (request, call) => worded(call, connection, async (own) => {
      const { state } = await source.read(request, own);
      return { state: { ...state, items: (state.items as Attributes[]).map(withShownId) } };
    }),
  };
}

export function listResourceOf(type: DefinedType, context: ProviderContext, connection: Connection): ListResource {
  const source = new TypedListResource(type.name, type, context);
  return {
    schema: source.schema,
    list: (request, call) => worded(call, connection, async (own) => {
      const { results } = await source.list(request, own);
      return { results: results.map((result) => ({ ...result, state: withShownId(result.state) })) };
    }),
  };
}

function withShownId(state: Attributes): Attributes {
  return { ...state, id: shownId(state.id) };
}
