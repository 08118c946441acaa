import { warnOfDeprecated } from '../deprecated';
import { Provider } from '../generated/services';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { pack, unpack } from '../wire/object';

export const DATA_SOURCE_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.validateDataResourceConfig, async (request, provider, call) => {
    const source = lookUp(provider.dataSources, request.typeName);
    const config = unpack(request.config, source.schema);
    warnOfDeprecated(request.typeName, source.schema, config, call);
    await source.validate({ config }, call);
    return {};
  }),

  diagnosed(Provider.method.readDataSource, async (request, provider, call) => {
    const source = lookUp(provider.dataSources, request.typeName);
    const { state } = await source.read({ config: unpack(request.config, source.schema) }, call);
    return { state: pack(state, source.schema) };
  }),
];
