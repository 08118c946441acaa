import { GRPCController, GRPCStdio } from './generated/services';
import { Lifetime } from './lifetime';
import { ACTION_RPCS } from './rpcs/action';
import { DATA_SOURCE_RPCS } from './rpcs/data-source';
import { EPHEMERAL_RPCS } from './rpcs/ephemeral';
import { FUNCTION_RPCS } from './rpcs/function';
import { LIST_RPCS } from './rpcs/list';
import { PLUGIN_RPCS } from './rpcs/plugin';
import { PROVIDER_RPCS } from './rpcs/provider';
import { RESOURCE_RPCS } from './rpcs/resource';
import { STATE_RPCS } from './rpcs/state';
import { answer, delivery, GrpcMethod } from './transport/grpc';
import { Request } from './transport/server';

const RPCS = new Map([
  ...PLUGIN_RPCS,
  ...PROVIDER_RPCS,
  ...RESOURCE_RPCS,
  ...STATE_RPCS,
  ...DATA_SOURCE_RPCS,
  ...LIST_RPCS,
  ...EPHEMERAL_RPCS,
  ...ACTION_RPCS,
  ...FUNCTION_RPCS,
].map((rpc) => [rpc.path, rpc]));

export function dispatch(request: Request, lifetime: Lifetime): void {
  // This stream stays open. gRPC's client disconnects after 30 minutes with no open call, which we would mistake for Terraform exiting.
  if (request.path === GRPCStdio.method.streamStdio.path) return;
  const rpc = RPCS.get(request.path);
  const method: GrpcMethod | undefined = rpc && ((message, responses): Promise<void> => rpc.run(message, responses, lifetime));
  // The call is tracked before it starts, so that an exit which it causes waits for its answer.
  const call = Promise.resolve().then(() => answer(request.stream, method));
  if (request.path === GRPCController.method.shutdown.path) lifetime.farewell = call.then(delivery(request.stream));
  else lifetime.track(call);
}
