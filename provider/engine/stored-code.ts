import { digestOfCode, fileNameOf, LOCATING_OPTIONS } from './code-summary';
import { HandlerSpec, OptionsSpec, SecretSpec } from '../core/command';
import { record } from '../core/json';
import { CODE_ATTRIBUTES, Settings } from '../core/settings';

/*
 * Read and delete must act on the object that state describes. The last synth may be for another workspace, or describe the
 * object's replacement, so its code and options are used only as far as they cannot lead to another object.
 */

export const USE_CURRENT_CODE = 'STATEFUL_USE_CURRENT_CODE';

/** The settings that a read or delete runs with. */
export interface ChosenSettings {
  readonly settings: Settings;
  /** The last synth's settings, if their code or options differ from the chosen ones and so were not used. */
  readonly passedOver?: Settings;
}

export function usesCurrentCode(): boolean {
  return /^(1|true)$/i.test(process.env[USE_CURRENT_CODE] ?? '');
}

/**
 * Combines the settings in state with those of the last synth (`current`). `describesSameObject` says that both have the same
 * create and update commands, the same options and the same value.
 */
export function chooseSettings(stored: Settings, current: Settings, describesSameObject: boolean): ChosenSettings {
  const hidden = {
    construct: stored.construct,
    sensitive: current.sensitive || stored.sensitive,
    sensitive_outputs: [...current.sensitive_outputs ?? [], ...stored.sensitive_outputs ?? []],
  };
  if (usesCurrentCode()) return { settings: { ...current, ...hidden } };

  // Without a create or an update, nothing shows that the old and the new read or delete are meant for the same object.
  const trustsText = describesSameObject && Boolean(stored.on_create ?? stored.on_update ?? stored.handler);
  const changesKind = Boolean(stored.handler) !== Boolean(current.handler);
  const code = CODE_ATTRIBUTES.map((name) => {
    if (changesKind) return [name, stored[name]];
    // A refresh does not run create or update, but it must know whether they exist to tell whether drift can be repaired.
    if (!stored[name] && name !== 'on_read' && name !== 'on_delete') return [name, current[name]];
    return [name, chooseCommand(stored[name], current[name], trustsText, stored)];
  });
  const settings: Settings = { ...current, ...storedOptions(stored, current), ...Object.fromEntries(code), ...hidden };
  return { settings, passedOver: digestOfCode(settings) === digestOfCode(current) ? undefined : current };
}

function chooseCommand(
  stored: HandlerSpec | undefined,
  current: HandlerSpec | undefined,
  trustsText: boolean,
  inherited: OptionsSpec,
): HandlerSpec | undefined {
  if (!current) return trustsText ? undefined : stored;
  const file = fileNameOf(current);
  const isSameFile = file !== undefined && (stored ? fileNameOf(stored) === file : !current.args?.length);
  if (!trustsText && !isSameFile) return stored;
  return { ...current, ...storedOptions(stored ?? {}, current, inherited), args: stored?.args };
}

/** The stored options that locate the object, and the variables that the last synth adds to them. */
function storedOptions(stored: OptionsSpec, current: OptionsSpec, inherited: OptionsSpec = {}): OptionsSpec {
  const taken = new Set([stored, inherited].flatMap(({ environment, secrets }) => Object.keys({ ...environment, ...secrets })));
  const added = <T>(variables: Readonly<Record<string, T>> = {}): [string, T][] =>
    Object.entries(variables).filter(([name]) => !taken.has(name));
  const secrets = Object.entries(stored.secrets ?? {})
    .map(([name, secret]) => [name, chooseSecret(secret, current.secrets?.[name])] as const);
  return {
    ...Object.fromEntries(LOCATING_OPTIONS.map((name) => [name, stored[name]])),
    environment: record([...added(current.environment), ...Object.entries(stored.environment ?? {})]),
    secrets: record([...added(current.secrets), ...secrets]),
  };
}

function chooseSecret(stored: SecretSpec, current: SecretSpec | undefined): SecretSpec {
  return stored.command ? { command: chooseCommand(stored.command, current?.command, false, {}) } : stored;
}

/** Ends the error of a read or delete that ran with the code in state. */
export const STORED_CODE_ADVICE = 'This ran with the code and options that were last applied, and the configuration now has others. '
  + `If the new ones are meant for this same object, set ${USE_CURRENT_CODE}=1 to run them instead.`;
