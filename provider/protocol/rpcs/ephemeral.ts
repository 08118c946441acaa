import { warnOfDeprecated } from '../deprecated';
import { Provider } from '../generated/services';
import { Lease } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { pack, unpack } from '../wire/object';

export const EPHEMERAL_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.validateEphemeralResourceConfig, async (request, { ephemeralResources = {} }, call) => {
    const resource = lookUp(ephemeralResources, request.typeName);
    const config = unpack(request.config, resource.schema);
    warnOfDeprecated(request.typeName, resource.schema, config, call);
    await resource.validate({ config }, call);
    return {};
  }),

  diagnosed(Provider.method.openEphemeralResource, async (request, { ephemeralResources = {} }, call) => {
    const resource = lookUp(ephemeralResources, request.typeName);
    const opened = await resource.open({ config: unpack(request.config, resource.schema) }, call);
    return { ...encodeLease(opened), result: pack(opened.result, resource.schema) };
  }),

  diagnosed(Provider.method.renewEphemeralResource, async (request, { ephemeralResources = {} }, call) =>
    encodeLease(await lookUp(ephemeralResources, request.typeName).renew(decodeLease(request), call))),

  diagnosed(Provider.method.closeEphemeralResource, async (request, { ephemeralResources = {} }, call) => {
    await lookUp(ephemeralResources, request.typeName).close(decodeLease(request), call);
    return {};
  }),
];

function decodeLease(request: { private: Uint8Array }): Lease {
  return { key: Buffer.from(request.private).toString() };
}

function encodeLease({ key, renewAfterSeconds }: Lease): { private: Uint8Array; renewAt?: { seconds: bigint; nanos: number } } {
  if (renewAfterSeconds === undefined) return { private: Buffer.from(key) };
  const at = Date.now() + Math.round(renewAfterSeconds * 1000);
  return { private: Buffer.from(key), renewAt: { seconds: BigInt(Math.floor(at / 1000)), nanos: (at % 1000) * 1e6 } };
}
