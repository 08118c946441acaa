import type { MessageInitShape } from '@bufbuild/protobuf';
import { mapValues } from '../../core/json';
import { ReportingCall } from '../call';
import { warnOfDeprecated } from '../deprecated';
import { Provider } from '../generated/services';
import type { InvokeAction_EventSchema } from '../generated/tfplugin6_pb';
import { decodeMessage, encodeMessage } from '../protobuf';
import { Action, Call, Provider as Served } from '../provider';
import { diagnosed, lookUp, Rpc } from '../rpc';
import { Attributes } from '../value';
import { Packed, unpackOrNull } from '../wire/object';

const { validateActionConfig, planAction, invokeAction } = Provider.method;

/** Limits the output that waits to be sent, because a command cannot be made to wait for Terraform and may never stop printing. */
const MAX_BACKLOG_BYTES = 4 * 1024 * 1024;

export const ACTION_RPCS: readonly Rpc[] = [
  diagnosed(validateActionConfig, validate),
  diagnosed(planAction, validate),

  {
    path: invokeAction.path,
    async run(bytes, { send, backlog }, lifetime): Promise<void> {
      const { input, output } = invokeAction;
      const emit = (event: MessageInitShape<typeof InvokeAction_EventSchema>): void => send(encodeMessage(output, event));
      const show = (message: string): void => {
        // Once it has been interrupted, Terraform 1.15 stops reading at the next progress event, and crashes on any event after that.
        if (!lifetime.signal.aborted) emit({ type: { case: 'progress', value: { message } } });
      };
      let skipped = 0;
      const showSkipped = (): void => {
        if (skipped > 0) show(`(Lines left out, as they came faster than Terraform could read them: ${skipped})`);
        skipped = 0;
      };
      const progress = (line: string): void => {
        if (backlog() > MAX_BACKLOG_BYTES) return void skipped++;
        showSkipped();
        show(line);
      };
      const call = new ReportingCall(lifetime.signal);
      try {
        const request = decodeMessage(input, bytes);
        const action = lookUp((await lifetime.provider()).actions ?? {}, request.actionType);
        await action.invoke({ config: configOf(request, action) }, call, progress);
      } catch (error) {
        call.fail(error);
      }
      showSkipped();
      emit({ type: { case: 'completed', value: { diagnostics: call.diagnostics } } });
    },
  },
];

/** Terraform sends null for an action that has no `config` block. */
function configOf({ config }: { config?: Packed }, { schema }: Action): Attributes {
  return unpackOrNull(config, schema) ?? mapValues(schema.attributes, () => null);
}

async function validate(request: { actionType: string; config?: Packed }, served: Served, call: Call): Promise<Record<string, never>> {
  const action = lookUp(served.actions ?? {}, request.actionType);
  const config = configOf(request, action);
  warnOfDeprecated(request.actionType, action.schema, config, call);
  await action.validate({ config }, call);
  return {};
}
