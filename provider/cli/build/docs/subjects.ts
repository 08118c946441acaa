import { lazyRecord } from '../../../core/lazy';
import type { Schema } from '../../../protocol/schema';
import type { DefinedType } from '../../../resources/typed/definitions';
import { replacePolicy } from '../../../resources/typed/paths';
import type { ObjectShape } from '../../../schema/shape';
import type { ProviderDefinition } from '../../../sdk/provider';
import type { ResourceDefinition } from '../../../sdk/resource';
import { blockType } from '../../../sdk/runtime/block';
import { configType, resourceType } from '../../../sdk/runtime/definition';
import type { ProviderDescription } from '../../../sdk/runtime/describe';
import { namingIds } from '../../../sdk/runtime/ids';
import { shownName } from '../../../sdk/runtime/names';

/** Each is also the name of a directory of pages. */
export const KINDS = {
  'resources': { table: 'resources', title: 'Resource', keyword: 'resource', example: 'resource' },
  'data-sources': { table: 'dataSources', title: 'Data Source', keyword: 'data', example: 'data-source' },
  'ephemeral-resources': { table: 'ephemeralResources', title: 'Ephemeral Resource', keyword: 'ephemeral', example: 'ephemeral-resource' },
  'list-resources': { table: 'listResources', title: 'List Resource', keyword: 'list', example: 'list-resource' },
  'actions': { table: 'actions', title: 'Action', keyword: 'action', example: 'action' },
} as const;

/** A block that has a page, with what Terraform's schema of it does not tell. */
export interface Subject {
  readonly keyword: string;
  readonly name: string;
  readonly schema: Schema;
  /** The author's schema of its arguments. */
  readonly shape?: ObjectShape;
  /** The paths of the properties whose change replaces the object. */
  readonly replaceOn?: readonly string[] | 'all';
  /** The form of the ID with which it is imported, or looked up. */
  readonly idForm?: string;
}

export function providerSubject(definition: ProviderDefinition, { name, provider }: ProviderDescription): Subject {
  return { keyword: 'provider', name, schema: provider, shape: configType(definition).shape };
}

/** By kind, and then by the name without the provider's prefix. */
export function subjectsOf(
  definition: ProviderDefinition, described: ProviderDescription,
): { kind: keyof typeof KINDS; key: string; subject: Subject }[] {
  const { resources = {} } = definition;
  const prefix = `${described.name}_`;
  const types = lazyRecord(Object.keys(resources).map((key) => [key, (): DefinedType => resourceType(prefix + key, key, resources[key])]));
  const details = (table: typeof KINDS[keyof typeof KINDS]['table'], key: string): Partial<Subject> => {
    if (table === 'listResources') return {};
    const own = table !== 'resources' && definition[table]?.[key];
    if (own) return { shape: blockType(key, own, {}).shape };
    if (!Object.hasOwn(resources, key)) return {};
    const [resource, { shape, settings }] = [resources[key], types[key]];
    const { read, list, update } = { ...resource.http?.spec, ...resource };
    const idForm = read ?? list ? idFormOf(resource, types[key]) : undefined;
    return table === 'resources' ? { shape, idForm, replaceOn: update ? replacePolicy(shape, settings).replaceOn : 'all' } : { idForm };
  };
  return (Object.keys(KINDS) as (keyof typeof KINDS)[]).flatMap((kind) => {
    const { table, keyword } = KINDS[kind];
    return Object.entries(described[table]).map(([name, schema]) => {
      const key = name.slice(prefix.length);
      return { kind, key, subject: { keyword, name, schema, ...details(table, key) } };
    });
  });
}

function idFormOf(resource: ResourceDefinition, type: DefinedType): string {
  const { parts = [] } = namingIds(type, resource);
  if (parts.length > 0) return parts.map(shownName).join('/').toUpperCase();
  const [{ http }, { properties }] = [resource, type.shape];
  const { parents = [], id_property: own = 'id', singleton = false } = http?.spec ?? {};
  const names = [...parents, ...singleton ? [] : [own]];
  return names.map((name) => (properties.find((each) => each.name === name)?.attribute ?? name).toUpperCase()).join('/') || 'singleton';
}
