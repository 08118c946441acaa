import { DefinedType } from './definitions';
import { withSchemaPaths } from './paths';
import { typedKind } from './real';
import { TypeSettings } from './stored-settings';
import { Lifecycle } from '../../engine/lifecycle';
import { openLifecycle, Target } from '../../engine/open';
import { Sensitivity } from '../../engine/sensitivity';
import { ChosenSettings } from '../../engine/stored-code';
import { Call } from '../../protocol/provider';
import { ProviderContext, runnerFor } from '../runner';
import { checkSensitivePaths } from '../safety-paths';

/** What a resource or data source of a defined type runs its handler for. The settings have the schema's paths. */
export function typedTarget(typeName: string, type: DefinedType, chosen: ChosenSettings): Target {
  const kind = typedKind(type.shape);
  // Any attribute may hold a sensitive Terraform value, and nothing tells the provider so.
  const sensitivity = new Sensitivity(chosen.settings, kind, false);
  return { ...chosen, kind, typeName, definedType: type.name, codeDirectory: type.directory, sensitivity };
}

/** Starts the handler for a data source or a list, which have no state. */
export function openForLookup(name: string, type: DefinedType, context: ProviderContext, call: Call): Promise<Lifecycle> {
  const settings = new TypeSettings(type, context).current();
  checkSensitivePaths(name, type, settings);
  return openLifecycle(typedTarget(name, type, { settings: withSchemaPaths(type.shape, settings) }), runnerFor(call, context)).prepare();
}
