import { encodePath } from '../call';
import { ApplyResourceChange_Request as ApplyRequest, Provider } from '../generated/tfplugin6_pb';
import { Call, Resource } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { Attributes } from '../value';
import { pack, unpack, unpackOrNull } from '../wire/object';

/** The life of a managed resource. */
export const RESOURCE_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.validateResourceConfig, (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    resource.validate(unpack(request.config, resource.schema), call);
    return {};
  }),

  diagnosed(Provider.method.readResource, async (request, provider, call) => {
    try {
      const resource = lookUp(provider.resources, request.typeName);
      const state = unpackOrNull(request.currentState, resource.schema);
      return { newState: pack(state && await resource.read(state, call), resource.schema) };
    } catch (error) {
      call.fail(error);
      return { newState: request.currentState };
    }
  }),

  diagnosed(Provider.method.planResourceChange, async (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    const config = unpackOrNull(request.config, resource.schema);
    if (!config) return { plannedState: pack(null, resource.schema) };
    const { planned, replace = [] } = await resource.plan(unpackOrNull(request.priorState, resource.schema), config, call);
    const { schema, legacyTypeSystem } = resource;
    return { plannedState: pack(planned, schema), requiresReplace: replace.map(encodePath), legacyTypeSystem };
  }),

  diagnosed(Provider.method.applyResourceChange, async (request, provider, call) => {
    try {
      const resource = lookUp(provider.resources, request.typeName);
      return { newState: pack(await apply(resource, request, call), resource.schema), legacyTypeSystem: resource.legacyTypeSystem };
    } catch (error) {
      call.fail(error);
      return { newState: request.priorState };
    }
  }),
];

async function apply(resource: Resource, request: ApplyRequest, call: Call): Promise<Attributes | null> {
  const prior = unpackOrNull(request.priorState, resource.schema);
  const planned = unpackOrNull(request.plannedState, resource.schema);
  if (!planned) return (prior && await resource.delete(prior, call)) ?? null;
  const config = unpack(request.config, resource.schema);
  return prior ? resource.update(prior, planned, config, call) : resource.create(planned, config, call);
}
