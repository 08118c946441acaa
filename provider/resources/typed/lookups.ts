import { readObject, requireIdOrKey, validateLookup } from './data-source';
import { DefinedType } from './definitions';
import { displayNamer, listObjects } from './list';
import { openForLookup } from './open';
import { dataSourceSchema, listDataSourceSchema, listResourceSchema } from './schema';
import { lazyRecord, mergeLazily } from '../../core/lazy';
import { Lifecycle } from '../../engine/lifecycle';
import { Call, DataSource, ListResource, Types } from '../../protocol/provider';
import { Attributes, Value } from '../../protocol/value';
import { filterShape, itemShape } from '../../schema/list-shapes';
import { ProviderContext } from '../runner';

/** A provider's defined types, by their names without its prefix. */
export interface Catalog {
  readonly prefix: string;
  typeOf(key: string): DefinedType;
  canRead(key: string): boolean;
  canList(key: string): boolean;
  /** Whether the type's read must be given an ID. By default, it may find an object by any attributes. */
  needsId?(key: string): boolean;
}

/** How a provider shows IDs and messages. A lookup shows an ID as the resource does, so that import can take it. */
interface Presentation {
  exactId(shown: Value): Value;
  shownId(id: Value): Value;
  worded<T>(call: Call, work: (call: Call) => Promise<T>): Promise<T>;
}

type Make<T> = (name: string, type: DefinedType, key: string) => T;

const PLAIN: Presentation = { exactId: (id) => id, shownId: (id) => id, worded: (call, work) => work(call) };

/** The data sources and the lists that come with the types in `keys`. Their names have no prefix yet. */
export function lookupsOf(
  keys: readonly string[], catalog: Catalog, context: ProviderContext, { exactId, shownId, worded } = PLAIN,
): Required<Pick<Types, 'dataSources' | 'listResources'>> {
  const { prefix, typeOf, canRead, canList } = catalog;
  const tableOf = <T>(chosen: readonly string[], make: Make<T>, suffix = ''): Record<string, T> =>
    lazyRecord(chosen.map((key) => [key + suffix, (): T => make(prefix + key + suffix, typeOf(key), key)]));
  const run = <T>(name: string, type: DefinedType, call: Call, work: (lifecycle: Lifecycle) => Promise<T>): Promise<T> =>
    worded(call, async (own) => work(await openForLookup(name, type, context, own)));
  const withShownId = (state: Attributes): Attributes => ({ ...state, id: shownId(state.id) });

  const dataSource = (name: string, type: DefinedType, key: string): DataSource => ({
    schema: dataSourceSchema(type),
    validate({ config }): void {
      if (catalog.needsId?.(key)) requireIdOrKey(`data.${name}`, type.shape, canList(key), config);
      validateLookup({ config });
    },
    read: ({ config }, call) => run(`data.${name}`, type, call, async (lifecycle) => {
      if (catalog.needsId?.(key)) requireIdOrKey(`data.${name}`, type.shape, canList(key), config);
      const state = await readObject(lifecycle, type, { ...config, id: exactId(config.id) });
      return { state: { ...state, id: config.id ?? shownId(state.id) } };
    }),
  });
  const listDataSource = (name: string, type: DefinedType): DataSource => ({
    schema: listDataSourceSchema(type),
    validate(): void {
      // Terraform checks the filter's types, and any value of those types may be looked for.
    },
    read: ({ config }, call) => run(`data.${name}`, type, call, async (lifecycle) => {
      const found = await listObjects(lifecycle, type.shape, itemShape(type.shape), config);
      return { state: { ...config, items: found.map(({ state }) => withShownId(state)) } };
    }),
  });
  const listResource = (name: string, type: DefinedType): ListResource => {
    const schema = listResourceSchema(type);
    return {
      schema,
      list: ({ config }, call) => run(`list.${name}`, type, call, async (lifecycle) => {
        const found = await listObjects(lifecycle, type.shape, filterShape(type.shape), config);
        const displayName = displayNamer(type.shape, schema);
        return { results: found.map((each) => ({ displayName: displayName(each), state: withShownId(each.state) })) };
      }),
    };
  };

  const listable = keys.filter(canList);
  return {
    dataSources: mergeLazily(
      // A type that is itself named NAME_list keeps its data source.
      tableOf(listable.filter((key) => !canRead(`${key}_list`)), listDataSource, '_list'),
      tableOf(keys.filter(canRead), dataSource),
    ),
    listResources: tableOf(listable, listResource),
  };
}
