/* Each thing in the original as a definition, which is checked by asking the SDK what it would serve for it. */
import { isDeepStrictEqual } from 'node:util';
import { compareSchemas, Findings, plain } from './compare';
import { rootSchema, typeSchema } from './json-schema';
import { Original, PrintedFunction, PrintedIdentity, PrintedSchema, schemaOf } from './original';
import { dict } from '../../../core/json';
import { Attribute, isNested, Schema } from '../../../protocol/schema';
import { mark } from '../../../sdk/marker';
import { ProviderDefinition } from '../../../sdk/provider';
import { describeProvider, ProviderDescription } from '../../../sdk/runtime/describe';
import { Address, FIRST_VERSION } from '../project';

export const KINDS = {
  resource: { table: 'resources', printed: 'resource_schemas', prefix: '', methods: ['create', 'read', 'update', 'delete'] },
  dataSource: { table: 'dataSources', printed: 'data_source_schemas', prefix: 'data.', methods: ['read'] },
  ephemeralResource: { table: 'ephemeralResources', printed: 'ephemeral_resource_schemas', prefix: 'ephemeral.', methods: ['open'] },
  action: { table: 'actions', printed: 'action_schemas', prefix: 'action.', methods: ['invoke'] },
  function: { table: 'functions', printed: 'functions', prefix: 'function.', methods: ['call'] },
} as const;

export type Kind = keyof typeof KINDS;

export interface Entry {
  readonly kind: Kind;
  /** Its name without the provider's prefix. */
  readonly key: string;
  readonly options: Readonly<Record<string, unknown>>;
  readonly methods: readonly string[];
}

const OPERATIONS = ['create', 'read', 'update', 'delete', 'default'];

/** The options of `defineProvider` that describe the provider block. */
export function providerOptions(address: Address, original: Original, findings: Findings): Record<string, unknown> {
  const { description, ...old } = schemaOf(original.provider ?? {});
  const config = Object.keys(old.attributes).length > 0 && { config: rootSchema({ description: '', attributes: old.attributes }) };
  const options = { ...description && { description }, ...config };
  compareSchemas('provider', { description, ...old, version: 0 }, described(address, options).provider, findings);
  return options;
}

export function entryOf(address: Address, original: Original, kind: Kind, name: string, findings: Findings): Entry {
  const { table, prefix, printed } = KINDS[kind];
  const key = kind === 'function' ? name : name.slice(address.name.length + 1);
  const describe = (options: Entry['options'], methods: Entry['methods'] = KINDS[kind].methods): [Entry, ProviderDescription] => {
    const definition = mark({ ...options, ...dict(methods.map((method) => [method, (): void => undefined])) }, kind);
    return [{ kind, key, options, methods }, described(address, { [table]: { [key]: definition } })];
  };
  if (kind === 'function') {
    const old = original.functions![name];
    const [entry, { functions }] = describe(functionOptions(old));
    checkFunction(old, functions[name]);
    return entry;
  }
  if (name !== `${address.name}_${key}`) throw new Error(`the name of a type must start with ${address.name}_, from --source.`);
  const old = schemaOf(original[printed]![name] as PrintedSchema);
  const { timeouts, ...others } = old.attributes;
  const [entry, made] = kind === 'resource'
    ? describe(
        { ...identityOptions(name, old, original.resource_identity_schemas?.[name], findings), ...resourceOptions(old) },
        [...KINDS.resource.methods, ...old.version ? ['upgrade'] : []],
      )
    : describe({ schema: rootSchema({ ...old, version: 0, attributes: timeouts?.isBlock ? others : old.attributes }) });
  // Only a resource has state that a version could describe.
  compareSchemas(prefix + name, kind === 'resource' ? old : { ...old, version: 0 }, made[KINDS[kind].table][name], findings);
  if (kind === 'resource' && made.dataSources[name] && !original.data_source_schemas?.[name]) {
    findings.differences.push({ kind: 'lookup', place: `data.${name}` });
  }
  return entry;
}

function described({ source }: Address, options: object): ProviderDescription {
  return describeProvider(mark({ source, version: FIRST_VERSION, ...options }, 'provider') as ProviderDefinition);
}

function resourceOptions(old: Schema): Record<string, unknown> {
  const attributes: Record<string, Attribute> = dict(Object.entries(old.attributes));
  const { id, timeouts } = attributes as Partial<typeof attributes>;
  if (id?.type === 'string' && id.computed) delete attributes.id;
  const limits = timeouts && isNested(timeouts.type) && timeouts.type.nesting === 'single' ? Object.keys(timeouts.type.attributes) : [];
  const operations = limits.every((limit) => OPERATIONS.includes(limit)) ? limits : [];
  if (operations.length > 0) delete attributes.timeouts;

  // The SDK gives a writeOnly property NAME the arguments NAME_wo and NAME_wo_version.
  for (const [name, attribute] of Object.entries(old.attributes).filter(([, { writeOnly }]) => writeOnly)) {
    const base = /^(.+)_wo$/.exec(name)?.[1];
    if (base === undefined) continue;
    attributes[base] = { ...attributes[base] ?? attribute, writeOnly: true };
    delete attributes[name];
    delete attributes[`${name}_version`];
  }
  return {
    ...!id && { idAttribute: false },
    timeouts: operations,
    ...operations.length > 0 && !timeouts?.isBlock && { timeoutsAsAttribute: true },
    schema: rootSchema({ ...old, attributes }),
  };
}

function identityOptions(type: string, old: Schema, identity: PrintedIdentity = {}, findings: Findings): Record<string, unknown> {
  const attributes = Object.entries(identity.attributes ?? {});
  for (const [name, { type: own, optional_for_import: isOptional }] of attributes) {
    const place = `${type}.${name}`;
    if (own !== old.attributes[name]?.type) {
      throw new Error(`its identity has "${name}", which must also be a string, number or bool attribute of the resource, of that type.`);
    }
    if (isOptional) findings.differences.push({ kind: 'identity', place });
  }
  return { identity: attributes.map(([name]) => name), ...identity.version ? { identityVersion: identity.version } : {} };
}

function functionOptions({ summary, description = summary, parameters = [], return_type: result }: PrintedFunction): Entry['options'] {
  return {
    ...description && { description },
    parameters: dict(parameters.map(({ name, type, description: about, is_nullable: nullable }) =>
      [name, { ...typeSchema(type, true), ...about && { description: about }, ...nullable && { nullable } }])),
    result: typeSchema(result, true),
  };
}

function checkFunction(old: PrintedFunction, made: ProviderDescription['functions'][string]): void {
  if (old.variadic_parameter) throw new Error(`its parameter "${old.variadic_parameter.name}" is variadic.`);
  const wrong = old.parameters?.find(({ type }, index) => !isDeepStrictEqual(plain(type), plain(made.parameters[index]?.type)));
  if (wrong) throw new Error(`its parameter "${wrong.name}" cannot be expressed.`);
  if (!isDeepStrictEqual(plain(old.return_type), plain(made.returns))) throw new Error('the type of its result cannot be expressed.');
}
