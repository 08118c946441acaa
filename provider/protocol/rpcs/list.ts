import type { MessageInitShape } from '@bufbuild/protobuf';
import { Decimal } from '../../core/decimal';
import { dict, mapValues } from '../../core/json';
import { ReportingCall } from '../call';
import { Provider } from '../generated/services';
import type { ListResource_EventSchema } from '../generated/tfplugin6_pb';
import { decodeMessage, encodeMessage } from '../protobuf';
import { Call, Provider as Served } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { packIdentity } from '../wire/identity';
import { pack, unpack, unpackOrNull } from '../wire/object';

const { validateListResourceConfig, listResource, generateResourceConfig } = Provider.method;

type Event = MessageInitShape<typeof ListResource_EventSchema>;

/** What `terraform query` calls. */
export const LIST_RPCS: readonly Rpc[] = [
  diagnosed(validateListResourceConfig, ({ typeName }, provider) => {
    lookUp(provider.listResources ?? {}, typeName);
    return {};
  }),

  {
    path: listResource.path,
    async run(bytes, { send }, lifetime): Promise<void> {
      const call = new ReportingCall(lifetime.signal);
      let events: Event[] = [];
      try {
        events = await eventsFor(bytes, await lifetime.provider(), call);
      } catch (error) {
        call.fail(error);
      }
      // Terraform stops reading at its limit, so the diagnostics come first.
      if (call.diagnostics.length > 0) events.unshift({ diagnostic: call.diagnostics });
      for (const event of events) send(encodeMessage(listResource.output, event));
    },
  },

  diagnosed(generateResourceConfig, (request, provider) => {
    const resource = lookUp(provider.resources, request.typeName);
    const { schema } = resource;
    const state = unpack(request.state, schema);
    const settable = mapValues(schema.attributes, ({ required, optional }, name) => (required || optional ? state[name] : null));
    return { config: pack(resource.generateConfig?.({ state: settable }).config ?? settable, schema) };
  }),
];

async function eventsFor(bytes: Uint8Array, provider: Served, call: Call): Promise<Event[]> {
  const { typeName, config, includeResourceObject, limit } = decodeMessage(listResource.input, bytes);
  const [lister, resource] = [lookUp(provider.listResources ?? {}, typeName), lookUp(provider.resources, typeName)];
  const { results } = await lister.list({ config: unpackOrNull(config, lister.schema) ?? dict() }, call);
  if (results.length > limit) {
    call.warn(
      `${typeName}: only ${limit} of ${results.length} objects are listed`,
      `Set limit = ${results.length} or more in the list block to get them all.`,
    );
  }
  const isNumbered = resource.schema.attributes.id?.type === 'number';
  return results.slice(0, Number(limit)).map(({ displayName, state: listed }) => {
    const state = isNumbered ? { ...listed, id: Decimal.parse(String(listed.id)) ?? null } : listed;
    const resourceObject = includeResourceObject ? pack(state, resource.schema) : undefined;
    return { displayName, identity: packIdentity(resource, state), resourceObject };
  });
}
