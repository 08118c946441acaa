import { parseConfig, realConfig } from './config';
import { ScriptSource } from './handler';
import { UniversePlanner } from './planner';
import { UNIVERSE_SCHEMA } from './schema';
import { checkIdKey, UniverseContext } from './script';
import { memoOf } from './state';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { newRecord } from '../../engine/record';
import { isKnown } from '../../protocol/convert';
import { StateResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Definition } from '../definition';

/** A resource type of terraform-provider-universe. */
export function universeDefinition(typeName: string, context: UniverseContext): Definition {
  const handler = new ScriptSource(typeName, context);
  return {
    context,
    schema: UNIVERSE_SCHEMA,
    handler,
    codec: handler.codec,
    planner: new UniversePlanner(handler),
    validate({ config }) {
      checkIdKey(config);
      if (typeof config.config === 'string') parseConfig(config.config);
    },
    // The script's output replaces the argument `config`, which Terraform allows only under its legacy type system.
    legacyTypeSystem: true,
    import: ({ id }, call) => importObject(handler, id, call),
  };
}

/**
 * Terraform gives import only an ID, and the resource may name another script than the provider's. So the next plan does the
 * real read. The provider's script only fills in `config` until then, because `terraform import` evaluates outputs that use it.
 */
async function importObject(handler: ScriptSource, id: string, call: Call): Promise<StateResult> {
  let real: JsonObject | undefined;
  try {
    if (isKnown(handler.context.arguments)) {
      const { outputs } = await (await handler.openConfigured({}, call)).find(id, dict());
      real = realConfig(outputs, dict(), handler.idKeyOf({}));
    }
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    call.log('info', `${error.summary}; the next plan will read "${id}"`);
  }
  return { state: { id, config: writeJson(real ?? dict()), memo: memoOf(newRecord(id, 'id-only', null), id) } };
}
