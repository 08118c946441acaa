import { ConfigRequest, StateResult } from '../protocol/messages';
import { ONE_COMMAND_ATTRIBUTES } from '../resources/attributes';
import { checkSize, knownJson } from '../resources/configured';
import { ProviderContext, runnerFor } from '../resources/runner';
import { JsonObject } from '../core/json';
import { MAX_VALUE_BYTES } from '../core/limits';
import { Settings } from '../settings/settings';
import { GONE_OPTIONS } from '../engine/advice';
import { ANY } from '../engine/kinds';
import { openLifecycle } from '../engine/open';
import { refuseAltered } from '../engine/withheld';
import { Call, DataSource } from '../protocol/provider';
import { Schema } from '../protocol/schema';
import { command, readSettings } from '../settings/read-settings';

/** `data.stateful_query`: any JSON into a command, and any JSON out. */
export class QueryDataSource implements DataSource {
  public readonly schema: Schema = {
    description: 'Runs a command in every plan, and returns the JSON that it prints.',
    attributes: {
      ...ONE_COMMAND_ATTRIBUTES,
      outputs: { type: 'dynamic', computed: true, description: 'What the command printed.' },
      sensitive_values: { type: 'dynamic', computed: true, sensitive: true, description: 'What the command printed, if `sensitive` is '
        + 'set. `outputs` is then null.' },
    },
  };

  public constructor(private readonly context: ProviderContext) {}

  public validate({ config }: ConfigRequest): void {
    const known = knownJson(config);
    settingsOf(known);
    checkSize(known.input, MAX_VALUE_BYTES, 'input');
  }

  public async read({ config }: ConfigRequest, call: Call): Promise<StateResult> {
    const known = knownJson(config);
    const settings = settingsOf(known);
    const target = { settings, kind: ANY, typeName: 'data.stateful_query', missingOptions: GONE_OPTIONS };
    const lifecycle = openLifecycle(target, runnerFor(call, this.context));
    const result = await lifecycle.read({ desired: known.input }) as JsonObject;
    refuseAltered(lifecycle, result);
    return { state: { ...config, [settings.sensitive ? 'sensitive_values' : 'outputs']: result } };
  }
}

/** A query runs as a read that has no gone exit codes. */
function settingsOf(config: JsonObject): Settings {
  const read = config.command === null ? undefined : { ...command(config.command, ['command']), gone_exit_codes: [] };
  return { ...readSettings(config), on_read: read };
}
