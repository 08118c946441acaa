import { JsonObject } from '../core/json';
import { MAX_VALUE_BYTES } from '../core/limits';
import { numberWhere } from '../core/readers';
import { GONE_OPTIONS } from '../engine/advice';
import { ANY } from '../engine/kinds';
import { openLifecycle } from '../engine/open';
import { finderOf, textsIn } from '../engine/redact';
import { Schema } from '../protocol/schema';
import { ONE_COMMAND_ATTRIBUTES, OPTION_ATTRIBUTES } from '../resources/attributes';
import { checkSize, knownJson } from '../resources/configured';
import { ProviderContext, runnerFor } from '../resources/runner';
import { Block, BlockWithResult, EphemeralBlock, EVENTS, Method, refuseUnknown } from '../sdk/runtime/stateless';
import { TIMEOUT_RULE } from '../settings/options';
import { command, readSettings } from '../settings/read-settings';
import { COMMAND_ATTRIBUTES, sensitiveValuesOf, Settings } from '../settings/settings';

/* The definitions of the blocks that take their commands and options from their own arguments. */

/** `data.stateful_query`: any JSON into a command, and any JSON out. */
export function queryBlock(context: ProviderContext): BlockWithResult {
  const schema: Schema = {
    description: 'Runs a command in every plan, and returns the JSON that it prints.',
    attributes: {
      ...ONE_COMMAND_ATTRIBUTES,
      outputs: { type: 'dynamic', computed: true, description: 'What the command printed.' },
      sensitive_values: { type: 'dynamic', computed: true, sensitive: true, description: 'What the command printed, if `sensitive` is '
        + 'set or it repeats one of the `sensitive_variables`. `outputs` is then null.' },
    },
  };
  return {
    ...commandBlock('data.stateful_query', schema, { read: 'command' }, context),
    attributesFor(config, result) {
      const known = knownJson(config);
      const variables = sensitiveValuesOf(readSettings({ ...known, on_read: known.command }));
      const isHidden = config.sensitive || (variables.length > 0 && finderOf(variables)(textsIn(result)));
      return { ...config, [isHidden ? 'sensitive_values' : 'outputs']: result };
    },
  };
}

/** `ephemeral.stateful_ephemeral`: a value that lives only in memory, for one plan or apply. */
export function ephemeralBlock(context: ProviderContext): EphemeralBlock {
  const { sensitive: _sensitive, ...options } = OPTION_ATTRIBUTES;
  const schema: Schema = {
    description: 'Gets a value, such as a short-lived token, that never reaches state or a plan file.',
    attributes: {
      on_open: { type: 'dynamic', required: true, description: 'A command that prints the value as JSON.' },
      on_renew: { type: 'dynamic', optional: true, description: 'A command that renews the value. It gets the value on standard input.' },
      on_close: { type: 'dynamic', optional: true, description: 'A command that revokes the value when Terraform no longer needs it. It '
        + 'gets the value on standard input.' },
      renew_after_seconds: { type: 'number', optional: true, description: 'The number of seconds between renewals. Default: 60.' },
      input: { type: 'dynamic', optional: true, description: 'A value that `on_open` gets on standard input, as JSON.' },
      outputs: { type: 'dynamic', computed: true, sensitive: true, description: 'What `on_open` printed.' },
      ...options,
    },
  };
  const commands = { open: 'on_open', renew: 'on_renew', close: 'on_close' };
  const block = commandBlock('ephemeral.stateful_ephemeral', schema, commands, context, { sensitive: true });
  const renewal: EphemeralBlock['renewal'] = (config) => {
    const { on_renew: renew, renew_after_seconds: seconds } = knownJson(config);
    const readSeconds = numberWhere(TIMEOUT_RULE.holds, TIMEOUT_RULE.expectation);
    const afterSeconds = seconds === null ? undefined : readSeconds(seconds, ['renew_after_seconds']);
    return renew === null ? undefined : { afterSeconds };
  };
  return {
    ...block,
    renewal,
    validate(request, call) {
      renewal(request.config);
      return block.validate(request, call);
    },
    attributesFor: (config, outputs) => ({ ...config, outputs }),
  };
}

/** `action.stateful_action`: a command that changes something, and whose result is not recorded. */
export function actionBlock(context: ProviderContext): Block {
  const schema: Schema = {
    description: 'Runs a command when a resource triggers the action, or when you apply with -invoke.',
    attributes: {
      ...ONE_COMMAND_ATTRIBUTES,
      after: { type: 'dynamic', optional: true, description: 'Makes the command wait for the resources that this value refers to. The '
        + 'value itself is not used.' },
    },
  };
  return commandBlock('action.stateful_action', schema, { invoke: 'command' }, context);
}

/** `commands` has the attribute that holds each method's command. `fixed` has the options that the user cannot set. */
function commandBlock(
  typeName: string, schema: Schema, commands: Partial<Record<Method, string>>, context: ProviderContext, fixed?: Settings,
): Block {
  function settingsOf(known: JsonObject, method: Method): Settings {
    const [attribute, event] = [commands[method] as string, EVENTS[method]];
    const spec = known[attribute] === null ? undefined : command(known[attribute], [attribute]);
    // There is no object that a read could find to be gone.
    const own = spec && event === 'read' ? { ...spec, gone_exit_codes: [] } : spec;
    return { ...readSettings(known), ...fixed, [COMMAND_ATTRIBUTES[event]]: own };
  }
  return {
    schema,
    validate({ config }) {
      const known = knownJson(config);
      for (const method of Object.keys(commands)) settingsOf(known, method as Method);
      checkSize(known.input, MAX_VALUE_BYTES, 'input');
    },
    async run({ method, config: { after: _after, ...config }, value, signal, log }, call, work) {
      const known = knownJson(config);
      const isRead = EVENTS[method] === 'read';
      const target = { settings: settingsOf(known, method), kind: ANY, typeName, missingOptions: isRead ? GONE_OPTIONS : undefined };
      const lifecycle = openLifecycle(target, { ...runnerFor(call, context), signal, ...log && { log } });
      refuseUnknown(lifecycle.name, config);
      return work(lifecycle, { alias: method, desired: value && !isRead ? value.json : known.input });
    },
  };
}
