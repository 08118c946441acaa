import { Provider } from '../generated/tfplugin6_pb';
import { Lease } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { pack, unpack } from '../wire/object';

export const EPHEMERAL_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.validateEphemeralResourceConfig, (request, { ephemeralResources = {} }, call) => {
    const resource = lookUp(ephemeralResources, request.typeName);
    resource.validate(unpack(request.config, resource.schema), call);
    return {};
  }),

  diagnosed(Provider.method.openEphemeralResource, async (request, { ephemeralResources = {} }, call) => {
    const resource = lookUp(ephemeralResources, request.typeName);
    const opened = await resource.open(unpack(request.config, resource.schema), call);
    return { ...encodeLease(opened), result: pack(opened.result, resource.schema) };
  }),

  diagnosed(Provider.method.renewEphemeralResource, async (request, { ephemeralResources = {} }, call) =>
    encodeLease(await lookUp(ephemeralResources, request.typeName).renew(Buffer.from(request.private).toString(), call))),

  diagnosed(Provider.method.closeEphemeralResource, async (request, { ephemeralResources = {} }, call) => {
    await lookUp(ephemeralResources, request.typeName).close(Buffer.from(request.private).toString(), call);
    return {};
  }),
];

function encodeLease({ key, renewAfterSeconds }: Lease): { private: Uint8Array; renewAt?: { seconds: bigint; nanos: number } } {
  if (renewAfterSeconds === undefined) return { private: Buffer.from(key) };
  const at = Date.now() + Math.round(renewAfterSeconds * 1000);
  return { private: Buffer.from(key), renewAt: { seconds: BigInt(Math.floor(at / 1000)), nanos: (at % 1000) * 1e6 } };
}
