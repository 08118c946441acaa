import { HealthCheckResponse_ServingStatus as ServingStatus } from '../generated/health_pb';
import { GRPCController, Health } from '../generated/services';
import { Rpc, unary } from '../rpc';

/** What go-plugin asks of every plugin. */
export const PLUGIN_RPCS: readonly Rpc[] = [
  unary(Health.method.check, () => ({ status: ServingStatus.SERVING })),

  // go-plugin kills the process 2 s after this answer, but waits for the answer itself without a limit. So the provider closes first.
  unary(GRPCController.method.shutdown, async (_request, lifetime) => {
    lifetime.exit();
    await lifetime.windDown();
    return {};
  }),
];
