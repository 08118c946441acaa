import { ObjectHandler } from './handler';
import { importObject } from './import';
import { moveToObject } from './move';
import { OBJECT_GUARD } from './output-guard';
import { ObjectPlanner } from './planner';
import { OBJECT_SCHEMA } from './schema';
import { holdToPlan, stableKeysIn } from './stable-outputs';
import { OBJECT_CODEC, settingsIn, triggerValuesIn, TYPE_NAME } from './state';
import { digestsNow, globsIn } from './triggers';
import { DiagnosticError } from '../../core/diagnostic';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { formatPath } from '../../core/paths';
import { lastSynthOnDisk } from '../../engine/last-synth';
import { isKnown, toJson } from '../../protocol/convert';
import { ConfigRequest } from '../../protocol/messages';
import { METHODS } from '../../settings/method-table';
import { SETTING_NAMES } from '../../settings/read-settings';
import { refuseLiteralCredential } from '../../settings/rest/credentials';
import { checkSize, settingsSoFar } from '../configured';
import { Definition } from '../definition';
import { isFile, withFileMark } from '../file/file';
import { mayValidate } from '../handler-validation';
import { Recovery } from '../recovery';
import { ProviderContext } from '../runner';
import { SCRIPT_DIGESTS_LAYOUT, withScriptDigests } from '../script-digests';

/** `stateful_object`: any JSON value, with its code and options in state. */
export function objectDefinition(context: ProviderContext): Definition {
  const handler = new ObjectHandler(context);
  const planner = new ObjectPlanner(handler, context);
  return {
    context,
    schema: OBJECT_SCHEMA,
    handler,
    codec: { ...OBJECT_CODEC, holdToPlan },
    planner,
    validate,
    layout: SCRIPT_DIGESTS_LAYOUT,
    guard: OBJECT_GUARD,
    recovery: new Recovery({ type: TYPE_NAME, settingsOf: settingsIn, hasFixedPlace: isFile }, context),
    upgrade: ({ stored }) => ({ stored: withScriptDigests(withFileMark(stored)) }),
    import: async ({ id }, call) =>
      ({ state: await importObject(id, context.lastSynth ?? lastSynthOnDisk, (settings) => handler.open({ settings }, call)) }),
    move: (request) => ({ state: moveToObject(request) }),
    triggersFor: (planned, kept) => ({ values: triggerValuesIn(planned), files: globsIn(planned) && (kept?.files ?? digestsNow(planned)) }),
    validationOf(config) {
      const isReady = isKnown([config.desired, ...SETTING_NAMES.map((name) => config[name] ?? null)]);
      if (!isReady || !mayValidate(settingsSoFar(config), context)) return undefined;
      return { change: planner.changeFor(config), locate: (path) => ({ attribute: ['desired', ...path], name: formatPath(path) }) };
    },
  };
}

function validate({ config }: ConfigRequest): void {
  refuseLiteralCredential(settingsSoFar(config).handler?.http);
  globsIn(config);
  stableKeysIn(config);
  const given = (name: string): boolean => config[name] !== null && isKnown(config[name]);
  const command = METHODS.find(({ attribute, isBasic }) => isBasic && given(attribute))?.attribute;
  if (command && given('handler')) {
    throw new DiagnosticError(`Both handler and ${command} are set`, 'A handler takes the place of the create, read, update and delete '
      + 'commands. Remove the handler or the command.', [command]);
  }
  if (isKnown(config.desired)) checkSize(toJson(config.desired), MAX_VALUE_BYTES);
}
