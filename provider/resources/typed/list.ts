import { DefinedType } from './definitions';
import { keyProperties, Listed, listMatching } from './keys';
import { openForLookup } from './open';
import { listDataSourceSchema, listResourceSchema } from './schema';
import { attributesOf, desiredOf } from './values';
import { dict, JsonObject } from '../../core/json';
import { factsOf } from '../../engine/handler-facts';
import { refuseAltered } from '../../engine/withheld';
import { toJson } from '../../protocol/convert';
import { ConfigRequest, ListResult, StateResult } from '../../protocol/messages';
import { Call, DataSource, ListResource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { filterShape, itemShape } from '../../schema/list-shapes';
import { ObjectShape } from '../../schema/shape';
import { ProviderContext } from '../runner';

/** Only a module or worker itself knows whether it has `list`, and settings that hold Terraform values are not known yet. */
export function mayList({ settings }: DefinedType): boolean {
  if (settings.handler) return factsOf(settings).events?.includes('list') ?? true;
  return Boolean(settings.on_list) || !(settings.on_create ?? settings.on_read);
}

/** Lists the objects of a defined type for `terraform query`. */
export class TypedListResource implements ListResource {
  public readonly schema: Schema;

  public constructor(private readonly typeName: string, private readonly type: DefinedType, private readonly context: ProviderContext) {
    this.schema = listResourceSchema(type);
  }

  public async list({ config }: ConfigRequest, call: Call): Promise<ListResult> {
    const { shape } = this.type;
    const shown = this.schema.attributes.filter.type;
    const isShown = (attribute: string): boolean =>
      typeof shown === 'object' && 'nesting' in shown && shown.attributes[attribute]?.sensitive === false;
    const keys = keyProperties(shape).filter(({ attribute }) => isShown(attribute));
    const found = await listFiltered(`list.${this.typeName}`, this.type, filterShape(shape), config, this.context, call);
    return {
      results: found.map(({ id, real }) => ({
        displayName: keys.map(({ name }) => real[name]).filter((value) => typeof value === 'string').join(', ') || id,
        state: { ...attributesOf(filterShape(shape), real, () => null) as Attributes, id },
      })),
    };
  }
}

/** `stateful_NAME_list`: the objects of a defined type that match a filter. */
export class TypedListDataSource implements DataSource {
  public readonly schema: Schema;

  public constructor(private readonly typeName: string, private readonly type: DefinedType, private readonly context: ProviderContext) {
    this.schema = listDataSourceSchema(type);
  }

  public validate(): void {
    // Terraform checks the filter's types, and any value of those types may be looked for.
  }

  public async read({ config }: ConfigRequest, call: Call): Promise<StateResult> {
    const shape = itemShape(this.type.shape);
    const found = await listFiltered(`data.${this.typeName}`, this.type, shape, config, this.context, call);
    return { state: { ...config, items: found.map(({ id, real }) => ({ ...attributesOf(shape, real, () => null) as Attributes, id })) } };
  }
}

/** `shown` has the properties that Terraform is given. */
async function listFiltered(
  name: string, type: DefinedType, shown: ObjectShape, config: Attributes, context: ProviderContext, call: Call,
): Promise<Listed[]> {
  const filter = toJson(desiredOf(filterShape(type.shape), config.filter)) as JsonObject | null;
  const lifecycle = await openForLookup(name, type, context, call);
  const found = await listMatching(lifecycle, type.shape, filter ?? dict());
  refuseAltered(lifecycle, found.map(({ real }) => shown.properties.map((property) => real[property.name] ?? null)));
  return found;
}
