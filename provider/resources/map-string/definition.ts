import { ClassicHandler } from './handler';
import { limitOf } from './object';
import { ClassicPlanner } from './planner';
import { classicSchema } from './schema';
import { classicCodec } from './state';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, Json } from '../../core/json';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';
import { ClassicType } from '../../settings/wiring';
import { checkSize, settingsSoFar } from '../configured';
import { Definition } from '../definition';
import { Recovery } from '../recovery';
import { ProviderContext } from '../runner';
import { SCRIPT_DIGESTS_LAYOUT, withScriptDigests } from '../script-digests';

/** `stateful_map` and `stateful_string`, which differ only in the type of their value. */
export function classicDefinition(typeName: ClassicType, context: ProviderContext): Definition {
  const isMap = typeName === 'stateful_map';
  const empty = isMap ? dict<Json>() : '';
  const handler = new ClassicHandler(context);
  const planner = new ClassicPlanner(typeName, empty, handler);
  return {
    context,
    schema: classicSchema(isMap ? ['map', 'string'] : 'string', `An object whose value is a ${isMap ? 'map of strings' : 'string'}.`),
    handler,
    codec: classicCodec(handler, context),
    planner,
    validate({ config }) {
      planner.written.add(config);
      validate(typeName, config);
    },
    layout: SCRIPT_DIGESTS_LAYOUT,
    recovery: new Recovery({ type: typeName, isWired: true, settingsOf: settingsSoFar }, context),
    // State from ashald/terraform-provider-stateful has the same version, fewer attributes, and perhaps a null `real`.
    upgrade: ({ stored }) =>
      ({ stored: withScriptDigests({ ...stored, real: stored.real ?? empty, gone: stored.gone ?? false, drift: stored.drift ?? dict() }) }),
  };
}

function validate(typeName: ClassicType, config: Attributes): void {
  const settings = settingsSoFar(config);
  if (!settings.construct && config.construct === null && settings.on_read && config.real !== null && isKnown(config.real)) {
    throw new DiagnosticError('Both real and on_read are set', 'Each gives the real value. Remove one of them.', ['real']);
  }
  if (typeName === 'stateful_string' && (settings.replace_on ?? settings.ignore_drift)) {
    throw new DiagnosticError('A string has no keys', 'Remove replace_on and ignore_drift. With on_create alone, every change replaces.');
  }
  if (isKnown(config.desired)) {
    checkSize(toJson(config.desired), limitOf(settings));
  }
}
