import type { MessageInitShape } from '@bufbuild/protobuf';
import { mapValues } from '../../core/json';
import { messageOf } from '../../core/diagnostic';
import { toJson } from '../convert';
import { Provider } from '../generated/services';
import type { FunctionSchema } from '../generated/tfplugin6_pb';
import { ProviderFunction } from '../provider';
import { diagnosed, lookUp, Rpc, unary } from '../rpc';
import { decodeValue } from '../wire/decode';
import { encodeValue } from '../wire/encode';
import { encodeType } from '../wire/type';

type FunctionMessage = MessageInitShape<typeof FunctionSchema>;

export const FUNCTION_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.getFunctions, (_request, provider) => ({ functions: encodeFunctions(provider.functions) })),

  unary(Provider.method.callFunction, async (request, lifetime) => {
    try {
      const { call, parameters, returns } = lookUp((await lifetime.provider()).functions ?? {}, request.name);
      // OpenTofu sends no bytes for null.
      const values = request.arguments.map(({ msgpack }, index) =>
        (msgpack.length > 0 ? toJson(decodeValue(msgpack, parameters[index].type)) : null));
      return { result: { msgpack: encodeValue(await call(values, lifetime.signal), returns) } };
    } catch (error) {
      return { error: { text: messageOf(error) } };
    }
  }),
];

export function encodeFunctions(functions: Readonly<Record<string, ProviderFunction>> = {}): Record<string, FunctionMessage> {
  return mapValues(functions, ({ summary, parameters, returns }) => ({
    summary,
    parameters: parameters.map(({ name, type, nullable }) => ({ name, type: encodeType(type), allowNullValue: nullable })),
    return: { type: encodeType(returns) },
  }));
}
