import { HealthCheckResponse_ServingStatus as ServingStatus } from '../generated/health_pb';
import { GRPCController, Health } from '../generated/services';
import { Rpc, unary } from '../rpc';

/** What go-plugin asks of every plugin. */
export const PLUGIN_RPCS: readonly Rpc[] = [
  unary(Health.method.check, () => ({ status: ServingStatus.SERVING })),

  // The exit waits for the calls in flight, so this one is answered first.
  unary(GRPCController.method.shutdown, (_request, lifetime) => {
    lifetime.exit();
    return {};
  }),
];
