import { DiagnosticError } from '../../core/diagnostic';
import { encodePath } from '../call';
import { unwrap } from '../convert';
import { warnOfDeprecated } from '../deprecated';
import { Provider } from '../generated/services';
import type { ApplyResourceChange_Request as ApplyRequest } from '../generated/tfplugin6_pb';
import { StateResult } from '../messages';
import { Call, Resource } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { Attributes, Unknown } from '../value';
import { hasOtherBlocks } from '../wire/blocks';
import { packIdentity } from '../wire/identity';
import { pack, unpack, unpackOrNull } from '../wire/object';
import { packPrivate, unpackPrivate } from '../wire/private';

/** The life of a managed resource. */
export const RESOURCE_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.validateResourceConfig, (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    const config = unpack(request.config, resource.schema);
    if (!request.clientCapabilities?.writeOnlyAttributesAllowed) refuseWriteOnly(request.typeName, resource, config);
    warnOfDeprecated(request.typeName, resource.schema, config, call);
    resource.validate({ config }, call);
    return {};
  }),

  diagnosed(Provider.method.readResource, async (request, provider, call) => {
    try {
      const resource = lookUp(provider.resources, request.typeName);
      const state = unpackOrNull(request.currentState, resource.schema);
      const found = state ? await resource.read({ state, ...unpackPrivate(resource, request.private) }, call) : { state };
      return {
        newState: pack(found.state, resource.schema),
        newIdentity: packIdentity(resource, found.state),
        private: packPrivate(found),
      };
    } catch (error) {
      call.fail(error);
      return { newState: request.currentState, newIdentity: request.currentIdentity, private: request.private };
    }
  }),

  diagnosed(Provider.method.planResourceChange, async (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    const config = unpackOrNull(request.config, resource.schema);
    const { schema, legacyTypeSystem } = resource;
    const prior = unpackOrNull(request.priorState, schema);
    const kept = unpackPrivate(resource, request.priorPrivate);
    if (!config) {
      if (prior) await resource.planDelete?.({ prior, ...kept }, call);
      return { plannedState: pack(null, schema), plannedPrivate: request.priorPrivate };
    }
    const plan = await resource.plan({ prior, config, ...kept }, call);
    const { planned, replace = [], plannedAction = '' } = plan;
    return {
      plannedState: pack(planned, schema),
      plannedIdentity: packIdentity(resource, planned),
      plannedPrivate: resource.hasPrivateState ? packPrivate(plan) : Buffer.from(plannedAction),
      requiresReplace: replace.map(encodePath),
      legacyTypeSystem: legacyTypeSystem || hasOtherBlocks(planned, config, schema),
    };
  }),

  diagnosed(Provider.method.applyResourceChange, async (request, provider, call) => {
    try {
      const resource = lookUp(provider.resources, request.typeName);
      const { schema, legacyTypeSystem } = resource;
      const result = await apply(resource, request, call);
      const { state } = result;
      return { newState: pack(state, schema), newIdentity: packIdentity(resource, state), private: packPrivate(result), legacyTypeSystem };
    } catch (error) {
      call.fail(error);
      const kept = provider.resources[request.typeName]?.hasPrivateState ? request.plannedPrivate : undefined;
      return { newState: request.priorState, newIdentity: request.plannedIdentity, private: kept };
    }
  }),
];

/** An unknown value may turn out null, and Terraform validates again when it plans. */
function refuseWriteOnly(typeName: string, { schema }: Resource, config: Attributes): void {
  for (const name of Object.keys(schema.attributes).filter((key) => schema.attributes[key].writeOnly)) {
    const value = unwrap(config[name] ?? null);
    if (value === null || value instanceof Unknown) continue;
    throw new DiagnosticError(
      `${typeName}: ${name} needs Terraform 1.11`,
      'This version cannot keep an argument out of state. Use Terraform or OpenTofu 1.11 or later, or leave the argument out.',
      [name],
    );
  }
}

async function apply(resource: Resource, request: ApplyRequest, call: Call): Promise<StateResult<Attributes | null>> {
  const prior = unpackOrNull(request.priorState, resource.schema);
  const planned = unpackOrNull(request.plannedState, resource.schema);
  const kept = unpackPrivate(resource, request.plannedPrivate);
  if (!planned) return prior ? resource.delete({ prior, ...kept }, call) : { state: null };
  const config = unpack(request.config, resource.schema);
  const plannedAction = resource.hasPrivateState ? '' : Buffer.from(request.plannedPrivate).toString();
  return prior ? resource.update({ prior, planned, config, plannedAction, ...kept }, call) : resource.create({ planned, config }, call);
}
