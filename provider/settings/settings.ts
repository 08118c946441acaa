import { nameInBundle } from '../core/bundle/archive';
import { CommandSpec, HandlerSpec, OptionsSpec, SecretSpec, SshSpec } from './command';
import { mapValues } from '../core/json';
import { CommandAttribute, Event, HANDLER_METHODS, METHODS } from './method-table';

export type { Event };

type Commands = { readonly [Attribute in CommandAttribute]?: CommandSpec };

/** Every argument of a resource except its value. The field names are released, as are those in `command.ts`. */
export interface Settings extends Commands, OptionsSpec {
  readonly wait_until_gone?: boolean;
  readonly adopt_existing?: boolean;
  /** Only for a type. Default: true. */
  readonly refresh_from_list?: boolean;
  readonly handler?: HandlerSpec;
  readonly replace_on?: readonly string[];
  readonly ignore_drift?: readonly string[];
  readonly lock_name?: string;
  readonly sensitive?: boolean;
  readonly sensitive_outputs?: readonly string[];
  readonly sensitive_variables?: readonly string[];
  /** It is a `StatefulFile`. */
  readonly is_file?: boolean;
  /** In the format that `construct-location.ts` describes. Plain HCL leaves it out. */
  readonly construct?: string;
}

/** The settings that the author of a built provider can give a type. In a definition file they stand beside `openapi`. */
export const TYPE_SETTINGS = [
  'adopt_existing', 'ignore_drift', 'lock_name', 'refresh_from_list', 'replace_on', 'retries', 'sensitive', 'timeout_seconds',
  'wait_until_gone',
] as const satisfies readonly (keyof Settings)[];

/** The argument that holds the command for each event. */
export const COMMAND_ATTRIBUTES = { ...mapValues(HANDLER_METHODS, ({ attribute }) => attribute) } as Record<Event, CommandAttribute>;

/** The arguments that hold code. */
export const CODE_ATTRIBUTES = [...Object.values(COMMAND_ATTRIBUTES), 'handler'] as const;

/** The `environment` of the resource, of each of its commands, and of the commands that give their secrets, where one is set. */
export function environmentsOf(settings: Settings): Readonly<Record<string, string>>[] {
  const specs = [settings, ...CODE_ATTRIBUTES.flatMap((name) => settings[name] ?? [])];
  return [...specs, ...specs.flatMap(secretsOf).map(({ command }) => command)]
    .flatMap((spec) => (spec?.environment ? [spec.environment] : []));
}

/** The values of the variables that `sensitive_variables` names, in any of a block's environments. */
export function sensitiveValuesOf(block: Pick<Settings, 'environment' | 'sensitive_variables'> = {}): string[] {
  return block.sensitive_variables?.flatMap((name) => environmentsOf(block).flatMap((environment) => environment[name] ?? [])) ?? [];
}

/** A script or module, or the bundle that holds it. */
export interface CodeFile {
  readonly path: string;
  /** Set for a bundle: the name of the script or module in it. */
  readonly script?: string;
}

export function codeFileOf({ module, script = module, bundle }: HandlerSpec = {}): CodeFile | undefined {
  if (script === undefined) return undefined;
  return bundle === undefined ? { path: script } : { path: bundle, script: nameInBundle(bundle, script) };
}

/** The files that a command, or its secrets, run. */
export function filesOf(spec: HandlerSpec | undefined): CodeFile[] {
  return [spec, ...secretsOf(spec).map(({ command }) => command)].flatMap((command) => codeFileOf(command) ?? []);
}

/** The secrets of a command, with those of the commands that give them. */
export function secretsOf(spec: OptionsSpec | undefined): SecretSpec[] {
  const secrets = [...Object.values(spec?.secrets ?? {}), ...credentialsOf(spec?.ssh)];
  return secrets.flatMap((secret) => (secret ? [secret, ...secretsOf(secret.command)] : []));
}

function credentialsOf(ssh: SshSpec | undefined): (SecretSpec | undefined)[] {
  return ssh ? [ssh.private_key, ssh.password, ...credentialsOf(ssh.bastion)] : [];
}

/** The files that state must keep a copy of. Create and update always run from the configuration, so their files are not among them. */
export function filesKeptInState(settings: Settings): CodeFile[] {
  const commands = METHODS.filter(({ runsFromState }) => runsFromState).map(({ attribute }) => settings[attribute]);
  const byPath = new Map([settings, ...commands, settings.handler].flatMap(filesOf).map((file) => [file.path, file]));
  return [...byPath.values()].sort((left, right) => (left.path < right.path ? -1 : 1));
}
