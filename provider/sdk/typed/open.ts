import { DefinedType } from './definitions';
import { typedKind } from './real';
import { isJsonObject } from '../../core/json';
import { readLocation } from '../../core/construct-location';
import { DiagnosticError } from '../../core/diagnostic';
import { hasSecrets } from '../../schema/shape';
import { Settings } from '../../core/settings';
import { openLifecycle } from '../../engine/open';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { readSettings } from '../../core/read-settings';
import { knownJson } from '../configured';
import { Configuration, runnerFor } from '../runner';
import { Tracker } from '../tracked';

/** Opens the type's handler for one of its resources or data sources. */
export async function openTyped(
  typeName: string,
  type: DefinedType,
  attributes: Attributes,
  configuration: Configuration,
  call: Call,
): Promise<Tracker> {
  const { construct } = readSettings(knownJson({ construct: attributes.construct ?? null }));
  const shared = settingsOf(type, configuration);
  const settings = { ...shared, construct: shared.construct && (construct ?? shared.construct) };
  const target = { settings, kind: typedKind(type.shape), typeName, codeDirectory: type.directory };
  const lifecycle = await openLifecycle(target, runnerFor(call, configuration)).prepare();
  const hidden = type.shape.properties.filter(({ shape }) => hasSecrets(shape)).map(({ name }) => name);
  // What has only been imported has no construct in state yet.
  const lineages = [...construct ? [readLocation(construct).instance] : [], typeName];
  return new Tracker(lifecycle, { ...settings, sensitive_outputs: [...settings.sensitive_outputs ?? [], ...hidden] }, lineages, call);
}

/** The provider's `types` argument wins, since only it can hold Terraform values. */
function settingsOf({ name, settings }: DefinedType, { types }: Configuration): Settings {
  const configured = types?.[name];
  if (isJsonObject(configured)) return { ...settings, ...readSettings(configured) };
  // Synth leaves nothing else in the file when the settings hold tokens.
  if (configured === undefined && !(settings.construct && Object.keys(settings).length === 1)) return settings;
  throw new DiagnosticError(
    `The settings of the type "${name}" are not known`,
    'They hold a value that is not known until apply, and the handler has to run now. Apply what it comes from first, with -target.',
  );
}
