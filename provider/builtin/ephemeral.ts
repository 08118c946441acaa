import { ConfigRequest } from '../protocol/messages';
import { OPTION_ATTRIBUTES } from '../resources/attributes';
import { checkSize, knownJson } from '../resources/configured';
import { Leases } from '../resources/leases';
import { ProviderContext, runnerFor } from '../resources/runner';
import { CommandSpec } from '../settings/command';
import { Json, JsonObject } from '../core/json';
import { MAX_VALUE_BYTES } from '../core/limits';
import { TIMEOUT_RULE } from '../settings/options';
import { messageOf } from '../core/diagnostic';
import { Settings } from '../settings/settings';
import { GONE_OPTIONS } from '../engine/advice';
import { ANY } from '../engine/kinds';
import { openLifecycle } from '../engine/open';
import { Call, EphemeralResource, Lease } from '../protocol/provider';
import { Schema } from '../protocol/schema';
import { Attributes } from '../protocol/value';
import { command, readSettings } from '../settings/read-settings';
import { numberWhere } from '../core/readers';

const { sensitive: _sensitive, ...OPTIONS } = OPTION_ATTRIBUTES;
const typeName = 'ephemeral.stateful_ephemeral';
const DEFAULT_RENEW_SECONDS = 60;

interface Arguments {
  /** The engine runs open as a read, renew as an update, and close as a delete. */
  readonly settings: Settings;
  readonly renewAfterSeconds?: number;
}

/** `ephemeral.stateful_ephemeral`: a value that lives only in memory, for one plan or apply. */
export class CommandEphemeral implements EphemeralResource {
  public readonly schema: Schema = {
    description: 'Gets a value, such as a short-lived token, that never reaches state or a plan file.',
    attributes: {
      on_open: { type: 'dynamic', required: true, description: 'A command that prints the value as JSON.' },
      on_renew: { type: 'dynamic', optional: true, description: 'A command that renews the value. It gets the value on standard input.' },
      on_close: { type: 'dynamic', optional: true, description: 'A command that revokes the value when Terraform no longer needs it. It '
        + 'gets the value on standard input.' },
      renew_after_seconds: { type: 'number', optional: true, description: 'The number of seconds between renewals. Default: 60.' },
      input: { type: 'dynamic', optional: true, description: 'A value that `on_open` gets on standard input, as JSON.' },
      outputs: { type: 'dynamic', computed: true, sensitive: true, description: 'What `on_open` printed.' },
      ...OPTIONS,
    },
  };

  public readonly leases = new Leases();

  public constructor(private readonly context: ProviderContext) {}

  public validate({ config }: ConfigRequest): void {
    const known = knownJson(config);
    argumentsOf(known);
    checkSize(known.input, MAX_VALUE_BYTES, 'input');
  }

  public async open({ config }: ConfigRequest, call: Call): Promise<Lease & { result: Attributes }> {
    const known = knownJson(config);
    const { settings, renewAfterSeconds } = argumentsOf(known);
    const runner = runnerFor(call, this.context);
    let value: Json = null;
    // Capture the value before the lifecycle redacts it. It never reaches state, and may need to hold a secret, as a connection string
    // does.
    const accept = (printed: Json): null => {
      value = printed;
      return null;
    };
    // Discard the log: it is written before the value is known, so the value could not be redacted from it.
    const opening = { settings, kind: { ...ANY, accept }, typeName, missingOptions: GONE_OPTIONS };
    const lifecycle = openLifecycle(opening, { ...runner, log: () => undefined });
    await lifecycle.read({ alias: 'open', desired: known.input });
    const target = { settings: { ...settings, on_read: undefined }, kind: ANY, typeName };
    const lease = this.leases.add({
      renewAfterSeconds,
      renew: () => openLifecycle(target, runner).change('update', { alias: 'renew', desired: value }),
      async close() {
        if (!settings.on_delete) return;
        await openLifecycle(target, { ...runner, signal: new AbortController().signal }).delete({ alias: 'close', desired: value });
      },
      logFailure: (error) => runner.log(messageOf(error), typeName),
    });
    return { ...lease, result: { ...config, outputs: value } };
  }

  public renew(lease: Lease): Promise<Lease> {
    return this.leases.renew(lease);
  }

  public close(lease: Lease): Promise<void> {
    return this.leases.close(lease);
  }
}

function argumentsOf(config: JsonObject): Arguments {
  const spec = (name: string): CommandSpec | undefined => (config[name] === null ? undefined : command(config[name], [name]));
  const [open, renew, close] = ['on_open', 'on_renew', 'on_close'].map(spec);
  const seconds = config.renew_after_seconds === null
    ? DEFAULT_RENEW_SECONDS
    : numberWhere(TIMEOUT_RULE.holds, TIMEOUT_RULE.expectation)(config.renew_after_seconds, ['renew_after_seconds']);
  const commands = { on_read: open && { ...open, gone_exit_codes: [] }, on_update: renew, on_delete: close };
  return { settings: { ...readSettings(config), ...commands, sensitive: true }, renewAfterSeconds: renew && seconds };
}
