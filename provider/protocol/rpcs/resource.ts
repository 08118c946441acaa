import { DiagnosticError } from '../../core/diagnostic';
import { encodePath } from '../call';
import { unwrap } from '../convert';
import { ApplyResourceChange_Request as ApplyRequest, Provider } from '../generated/tfplugin6_pb';
import { Call, Resource } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { Attributes, Unknown } from '../value';
import { packIdentity } from '../wire/identity';
import { pack, unpack, unpackOrNull } from '../wire/object';

/** The life of a managed resource. */
export const RESOURCE_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.validateResourceConfig, (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    const config = unpack(request.config, resource.schema);
    if (!request.clientCapabilities?.writeOnlyAttributesAllowed) refuseWriteOnly(request.typeName, resource, config);
    resource.validate({ config }, call);
    return {};
  }),

  diagnosed(Provider.method.readResource, async (request, provider, call) => {
    try {
      const resource = lookUp(provider.resources, request.typeName);
      const state = unpackOrNull(request.currentState, resource.schema);
      const found = state && (await resource.read({ state }, call)).state;
      return { newState: pack(found, resource.schema), newIdentity: packIdentity(resource, found) };
    } catch (error) {
      call.fail(error);
      return { newState: request.currentState, newIdentity: request.currentIdentity };
    }
  }),

  diagnosed(Provider.method.planResourceChange, async (request, provider, call) => {
    const resource = lookUp(provider.resources, request.typeName);
    const config = unpackOrNull(request.config, resource.schema);
    if (!config) return { plannedState: pack(null, resource.schema) };
    const { schema, legacyTypeSystem } = resource;
    const prior = unpackOrNull(request.priorState, schema);
    const { planned, replace = [], plannedAction = '' } = await resource.plan({ prior, config }, call);
    return {
      plannedState: pack(planned, schema),
      plannedIdentity: packIdentity(resource, planned),
      plannedPrivate: Buffer.from(plannedAction),
      requiresReplace: replace.map(encodePath),
      legacyTypeSystem,
    };
  }),

  diagnosed(Provider.method.applyResourceChange, async (request, provider, call) => {
    try {
      const resource = lookUp(provider.resources, request.typeName);
      const { schema, legacyTypeSystem } = resource;
      const state = await apply(resource, request, call);
      return { newState: pack(state, schema), newIdentity: packIdentity(resource, state), legacyTypeSystem };
    } catch (error) {
      call.fail(error);
      return { newState: request.priorState, newIdentity: request.plannedIdentity };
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

async function apply(resource: Resource, request: ApplyRequest, call: Call): Promise<Attributes | null> {
  const prior = unpackOrNull(request.priorState, resource.schema);
  const planned = unpackOrNull(request.plannedState, resource.schema);
  if (!planned) return prior && (await resource.delete({ prior }, call)).state;
  const config = unpack(request.config, resource.schema);
  const plannedAction = Buffer.from(request.plannedPrivate).toString();
  const change = prior ? resource.update({ prior, planned, config, plannedAction }, call) : resource.create({ planned, config }, call);
  return (await change).state;
}
