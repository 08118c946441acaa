import { DefinedType } from './definitions';
import { withSchemaPaths } from './paths';
import { typedKind } from './real';
import { Target } from '../../engine/open';
import { Sensitivity } from '../../engine/sensitivity';
import { ChosenSettings } from '../../engine/stored-code';

/** What a resource or data source of a defined type runs its handler for. */
export function typedTarget(typeName: string, type: DefinedType, chosen: ChosenSettings): Target {
  const settings = withSchemaPaths(type.shape, chosen.settings);
  const kind = typedKind(type.shape);
  // Any attribute may hold a sensitive Terraform value, and nothing tells the provider so.
  return { ...chosen, settings, kind, typeName, codeDirectory: type.directory, sensitivity: new Sensitivity(settings, kind, false) };
}
