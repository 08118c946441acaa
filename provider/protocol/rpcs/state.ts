import { DiagnosticError } from '../../core/diagnostic';
import { Provider } from '../generated/services';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { noIdentity, packIdentity, unpackIdentity } from '../wire/identity';
import { pack } from '../wire/object';
import { packPrivate, unpackPrivate } from '../wire/private';
import { fromStored, parseStored } from '../wire/stored';

/** The calls that give an existing object a state in the current schema: upgrade, import and move. */
export const STATE_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.upgradeResourceState, async (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    const version = Number(request.version);
    const current = resource.schema.version ?? 0;
    if (version > current) {
      throw new DiagnosticError(
        'The state was written by a newer provider',
        `This ${request.typeName} is stored in version ${version} of its schema, and this provider knows versions up to ${current}. `
        + (resource.hasPrivateState ? 'Use the newer provider.' : 'Upgrade the package that installed this provider.'),
      );
    }
    const stored = parseStored(request.rawState);
    const upgraded = (await resource.upgrade?.({ stored, version }, call))?.stored ?? stored;
    return { upgradedState: pack(fromStored(upgraded, resource.schema), resource.schema) };
  }),

  // The next read or plan gives the identity again.
  diagnosed(Provider.method.upgradeResourceIdentity, ({ typeName }, provider) =>
    ({ upgradedIdentity: noIdentity(lookUp(provider.resources, typeName)) })),

  diagnosed(Provider.method.importResourceState, async ({ typeName, id, identity }, provider, call) => {
    const resource = lookUp(provider.resources, typeName);
    if (!resource.import) {
      throw new DiagnosticError(`${typeName} cannot be imported`, 'This resource type has no way to adopt an existing object.');
    }
    const named = identity && unpackIdentity(resource, identity);
    if (identity && !named) throw new DiagnosticError(`${typeName}: the identity has no value`, 'Set the values that name the object.');
    const result = await resource.import(named ? { id: String(named.id ?? ''), identity: named } : { id }, call);
    const state = pack(result.state, resource.schema);
    return { importedResources: [{ typeName, state, identity: packIdentity(resource, result.state), private: packPrivate(result) }] };
  }),

  diagnosed(Provider.method.moveResourceState, async (request, provider, call) => {
    const resource = lookUp(provider.resources, request.targetTypeName);
    if (!resource.move) {
      throw new DiagnosticError(
        `${request.sourceTypeName} cannot be moved to ${request.targetTypeName}`,
        'This resource type cannot take over the state of another type.',
      );
    }
    const source = {
      providerAddress: request.sourceProviderAddress,
      typeName: request.sourceTypeName,
      version: Number(request.sourceSchemaVersion),
      stored: parseStored(request.sourceState),
      ...unpackPrivate(resource, request.sourcePrivate),
    };
    const moved = await resource.move(source, call);
    const targetState = pack(moved.state, resource.schema);
    return { targetState, targetPrivate: packPrivate(moved), targetIdentity: packIdentity(resource, moved.state) };
  }),
];
