import { ConfigRequest } from '../protocol/messages';
import { ONE_COMMAND_ATTRIBUTES } from '../resources/attributes';
import { checkSize, knownJson } from '../resources/configured';
import { ProviderContext, runnerFor } from '../resources/runner';
import { JsonObject } from '../core/json';
import { MAX_VALUE_BYTES } from '../core/limits';
import { DiagnosticError } from '../core/diagnostic';
import { Settings } from '../settings/settings';
import { ANY } from '../engine/kinds';
import { openLifecycle } from '../engine/open';
import { isKnown } from '../protocol/convert';
import { Action, Call } from '../protocol/provider';
import { Schema } from '../protocol/schema';
import { command, readSettings } from '../settings/read-settings';

/** `action.stateful_action`: a command whose log is Terraform's progress. */
export class CommandAction implements Action {
  public readonly schema: Schema = {
    description: 'Runs a command when a resource triggers the action, or when you apply with -invoke.',
    attributes: {
      ...ONE_COMMAND_ATTRIBUTES,
      after: { type: 'dynamic', optional: true, description: 'Makes the command wait for the resources that this value refers to. The '
        + 'value itself is not used.' },
    },
  };

  public constructor(private readonly context: ProviderContext) {}

  public validate({ config }: ConfigRequest): void {
    const known = knownJson(config);
    settingsOf(known);
    checkSize(known.input, MAX_VALUE_BYTES, 'input');
  }

  public async invoke({ config }: ConfigRequest, call: Call, progress: (line: string) => void): Promise<void> {
    const { after: _after, ...used } = config;
    const known = knownJson(used);
    const log = (text: string): void => text.match(/[^\r\n]+/g)?.forEach((line) => progress(line));
    const runner = { ...runnerFor(call, this.context), log };
    const lifecycle = openLifecycle({ settings: settingsOf(known), kind: ANY, typeName: 'action.stateful_action' }, runner);
    if (!isKnown(used)) {
      throw new DiagnosticError(`${lifecycle.name}: an argument is not known yet`, 'First apply the resources that the '
        + 'argument refers to, with -target.');
    }
    await lifecycle.change('update', { alias: 'invoke', desired: known.input });
  }
}

/** An action runs as an update whose result is not recorded. */
function settingsOf(config: JsonObject): Settings {
  return { ...readSettings(config), on_update: config.command === null ? undefined : command(config.command, ['command']) };
}
