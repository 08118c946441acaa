import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { ReportingCall } from './call';
import { Lifetime } from './lifetime';
import { decodeMessage, encodeMessage, Method } from './protobuf';
import { Call, Provider } from './provider';
import { Responses } from './transport/grpc';
import { DiagnosticError } from '../core/diagnostic';

/** Under this key, a response may have more fields that are already encoded. Protobuf merges messages that are concatenated. */
export const ENCODED_FIELDS = Symbol('encoded fields');

/** One row of the server's table. A streaming method calls `send` more than once. */
export interface Rpc {
  readonly path: string;
  run(request: Uint8Array, responses: Responses, lifetime: Lifetime): Promise<void>;
}

type Response<O extends DescMessage> = MessageInitShape<O> | Promise<MessageInitShape<O>>;

/** A method with one response. A throw becomes a gRPC error. */
export function unary<I extends DescMessage, O extends DescMessage>(
  method: Method<I, O>,
  handle: (request: MessageShape<I>, lifetime: Lifetime) => Response<NoInfer<O>>,
): Rpc {
  return {
    path: method.path,
    async run(request, { send }, lifetime): Promise<void> {
      const response = await handle(decodeMessage(method.input, request), lifetime);
      const message = encodeMessage(method.output, response);
      const ahead = (response as { [ENCODED_FIELDS]?: Uint8Array })[ENCODED_FIELDS];
      send(ahead ? Buffer.concat([ahead, message]) : message);
    },
  };
}

/** A method whose response has `diagnostics`: what the call reported, and what it threw. */
export function diagnosed<I extends DescMessage, O extends DescMessage>(
  method: Method<I, O>,
  handle: (request: MessageShape<I>, provider: Provider, call: Call) => Response<NoInfer<O>>,
): Rpc {
  return unary<I, O>(method, async (request, lifetime) => {
    const call = new ReportingCall(lifetime.signal);
    let response = {} as MessageInitShape<O>;
    try {
      response = await handle(request, await lifetime.provider(), call);
    } catch (error) {
      call.fail(error);
    }
    return { ...response, diagnostics: call.diagnostics };
  });
}

/** Finds a resource type or a data source by the name in a request. */
export function lookUp<T>(types: Readonly<Record<string, T>>, name: string): T {
  if (Object.hasOwn(types, name)) return types[name];
  throw new DiagnosticError(`The provider has no type ${name}`, `Its types of this kind are: ${Object.keys(types).join(', ') || 'none'}.`);
}
