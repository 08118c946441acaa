import { authoredBlock, blockType, Methods } from './block';
import { Connection } from './connection';
import { checkingEntry, nameOfProvider, refuseResults, statelessSettings } from './definition';
import { builtFunction } from './function';
import { actionOf, dataSourceOf, ephemeralResourceOf, LeasedResource } from './stateless';
import { ActionDefinition } from '../action';
import { DataSourceDefinition } from '../data-source';
import { EphemeralResourceDefinition } from '../ephemeral-resource';
import { ProviderDefinition } from '../provider';
import { mapValues, dict } from '../../core/json';
import { Action, DataSource, Provider } from '../../protocol/provider';
import { isNested, Schema } from '../../protocol/schema';
import { Shape } from '../../schema/shape';
import { argumentsAndResultsOf, argumentsOf } from '../../resources/typed/schema';
import { TIMEOUT_RULE } from '../../settings/options';

interface StatelessTypes extends Required<Pick<Provider, 'dataSources' | 'actions' | 'functions'>> {
  readonly ephemeralResources: Readonly<Record<string, LeasedResource>>;
}

/** Everything in an author's definition other than its resources. */
export function statelessTypesOf(definition: ProviderDefinition, connection: Connection): StatelessTypes {
  const provider = nameOfProvider(definition);
  function table<D, T>(
    subject: string, definitions: Readonly<Record<string, D>> | undefined, make: (name: string, each: D, connection: Connection) => T,
  ): Record<string, T> {
    return dict(Object.entries(definitions ?? {}).map(([key, each]) =>
      [`${provider}_${key}`, checkingEntry(subject, key, () => make(`${provider}_${key}`, each, connection))]));
  }
  return {
    ephemeralResources: table('ephemeral resource', definition.ephemeralResources, ephemeralResource),
    dataSources: table('data source', definition.dataSources, dataSource),
    actions: table('action', definition.actions, action),
    functions: mapValues(definition.functions ?? {}, (each, key) =>
      checkingEntry('function', key, () => builtFunction(`provider::${provider}::${key}`, each, connection))),
  };
}

/** Terraform validates the block again just before it reads, when all of it is known. */
function dataSource(name: string, definition: DataSourceDefinition, connection: Connection): DataSource {
  const settings = statelessSettings(definition, 'dataSource', ['read'], ['schema', 'retries']);
  const type = blockType(`data.${name}`, definition, settings);
  const methods: Methods = { read: (context) => definition.read(context) };
  return dataSourceOf(authoredBlock(type, definition, argumentsAndResultsOf(type.shape), methods, connection));
}

function ephemeralResource(name: string, definition: EphemeralResourceDefinition, connection: Connection): LeasedResource {
  const settings = statelessSettings(definition, 'ephemeralResource', ['open', 'renew', 'close'], ['schema', 'renewAfterSeconds']);
  const { renew, close, renewAfterSeconds: afterSeconds } = definition;
  if (afterSeconds !== undefined && !renew) throw new Error('It has renewAfterSeconds but no renew. Add renew, or remove the option.');
  if (afterSeconds !== undefined && !(typeof afterSeconds === 'number' && TIMEOUT_RULE.holds(afterSeconds))) {
    throw new Error(`Its renewAfterSeconds must be ${TIMEOUT_RULE.expectation}.`);
  }
  const type = blockType(`ephemeral.${name}`, definition, settings);
  const attributes = mapValues(argumentsAndResultsOf(type.shape), (attribute) =>
    (attribute.optional || attribute.required ? attribute : { ...attribute, sensitive: true }));
  const methods: Methods = {
    async open(context, value) {
      value.outputs = await definition.open(context);
      value.hold();
      return value.outputs;
    },
    renew: renew && ((context, { outputs }) => renew.call(definition, { ...context, outputs })),
    close: close && ((context, { outputs }) => close.call(definition, { ...context, outputs })),
  };
  const block = authoredBlock(type, definition, attributes, methods, connection);
  return ephemeralResourceOf({ ...block, renewal: () => renew && { afterSeconds } });
}

/** Only a write-only attribute takes an ephemeral value. A block, a set of objects and what is in one cannot be write-only. */
function withWriteOnly(shape: Shape, attributes: Schema['attributes'], isInherited = false): Schema['attributes'] {
  const object = 'item' in shape ? shape.item : shape;
  return mapValues(attributes, (attribute, name) => {
    const property = object.kind === 'object' ? object.properties.find((each) => each.attribute === name) : undefined;
    if (!property) return attribute;
    const { type, isBlock } = attribute;
    const writeOnly = isInherited || property.writeOnly;
    if (!isNested(type)) return { ...attribute, writeOnly };
    if (type.nesting === 'set') return attribute;
    const within = withWriteOnly(property.shape, type.attributes, writeOnly);
    return { ...attribute, writeOnly: writeOnly && !isBlock, type: { ...type, attributes: within } };
  });
}

function action(name: string, definition: ActionDefinition, connection: Connection): Action {
  const type = blockType(`action.${name}`, definition, statelessSettings(definition, 'action', ['invoke'], ['schema']));
  refuseResults(type.shape, 'an action has no results');
  const methods: Methods = { invoke: (context) => definition.invoke({ ...context, progress: context.log }) };
  const block = authoredBlock(type, definition, withWriteOnly(type.shape, argumentsOf(type.shape)), methods, connection);
  const served = actionOf(block);
  return {
    ...served,
    // An argument may have been unknown in the plan, so the block is validated again.
    async invoke(request, call, progress): Promise<void> {
      if (await block.isValid(request.config, call)) await served.invoke(request, call, progress);
    },
  };
}
