import { create, fromBinary, MessageInitShape, toBinary } from '@bufbuild/protobuf';
import { ReportingCall } from '../call';
import { Provider } from '../generated/tfplugin6_pb';
import { Call, Provider as Served } from '../provider';
import { diagnosed, lookUp, pathOf, Rpc } from '../rpc';
import { Packed, unpack } from '../wire/object';

const { validateActionConfig, planAction, invokeAction } = Provider.method;

export const ACTION_RPCS: readonly Rpc[] = [
  diagnosed(validateActionConfig, validate),
  diagnosed(planAction, validate),

  {
    path: pathOf(invokeAction),
    async run(bytes, send, lifetime): Promise<void> {
      const { input, output } = invokeAction;
      const emit = (event: MessageInitShape<typeof output>): void => send(toBinary(output, create(output, event)));
      const call = new ReportingCall(lifetime.signal);
      try {
        const request = fromBinary(input, bytes);
        const action = lookUp((await lifetime.provider()).actions ?? {}, request.actionType);
        const progress = (message: string): void => emit({ type: { case: 'progress', value: { message } } });
        await action.invoke(unpack(request.config, action.schema), call, progress);
      } catch (error) {
        call.fail(error);
      }
      emit({ type: { case: 'completed', value: { diagnostics: call.diagnostics } } });
    },
  },
];

function validate(request: { actionType: string; config?: Packed }, { actions = {} }: Served, call: Call): Record<string, never> {
  const action = lookUp(actions, request.actionType);
  action.validate(unpack(request.config, action.schema), call);
  return {};
}
