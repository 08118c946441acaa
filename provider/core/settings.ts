import { CommandSpec, HandlerSpec, OptionsSpec, SecretSpec, SshSpec } from './command';
import { mapValues } from './json';
import { CommandAttribute, Event, HANDLER_METHODS, METHODS } from './method-table';

export type { Event };

type Commands = { readonly [Attribute in CommandAttribute]?: CommandSpec };

/** Every argument of a resource but its value. Released, as the shapes in `command.ts` are. */
export interface Settings extends Commands, OptionsSpec {
  readonly wait_until_gone?: boolean;
  readonly adopt_existing?: boolean;
  readonly handler?: HandlerSpec;
  readonly replace_on?: readonly string[];
  readonly ignore_drift?: readonly string[];
  readonly lock_name?: string;
  readonly sensitive?: boolean;
  readonly sensitive_outputs?: readonly string[];
  /** In the format that `construct-location.ts` describes. Plain HCL leaves it out. */
  readonly construct?: string;
}

/** The argument that holds the command for each event. */
export const COMMAND_ATTRIBUTES = { ...mapValues(HANDLER_METHODS, ({ attribute }) => attribute) } as Record<Event, CommandAttribute>;

/** The arguments that hold code. */
export const CODE_ATTRIBUTES = [...Object.values(COMMAND_ATTRIBUTES), 'handler'] as const;

/** The scripts and modules that a command, or its secrets, run. */
export function filesOf(spec: HandlerSpec | undefined): string[] {
  const own = spec?.script ?? spec?.module;
  const secrets = [...Object.values(spec?.secrets ?? {}), ...credentialsOf(spec?.ssh)];
  return [...own === undefined ? [] : [own], ...secrets.flatMap((secret) => filesOf(secret?.command))];
}

function credentialsOf(ssh: SshSpec | undefined): (SecretSpec | undefined)[] {
  return ssh ? [ssh.private_key, ssh.password, ...credentialsOf(ssh.bastion)] : [];
}

/** Create and update always run from the configuration, so only the others' files are needed later. */
export function filesKeptInState(settings: Settings): string[] {
  const commands = METHODS.filter(({ runsFromState }) => runsFromState).map(({ attribute }) => settings[attribute]);
  return [...new Set([settings, ...commands, settings.handler].flatMap(filesOf))].sort();
}
