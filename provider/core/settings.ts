import { CommandSpec, HandlerSpec, OptionsSpec, SecretSpec, SshSpec } from './command';

/** Every argument of a resource but its value. Released, as the shapes in `command.ts` are. */
export interface Settings extends OptionsSpec {
  readonly on_create?: CommandSpec;
  readonly on_read?: CommandSpec;
  readonly on_update?: CommandSpec;
  readonly on_delete?: CommandSpec;
  readonly is_ready?: CommandSpec;
  readonly wait_until_gone?: boolean;
  readonly handler?: HandlerSpec;
  readonly replace_on?: readonly string[];
  readonly ignore_drift?: readonly string[];
  readonly lock_name?: string;
  readonly sensitive?: boolean;
  readonly sensitive_outputs?: readonly string[];
  /** As `construct-location.ts` has it. Plain HCL leaves it out. */
  readonly construct?: string;
}

export const COMMAND_ATTRIBUTES = {
  create: 'on_create',
  read: 'on_read',
  update: 'on_update',
  delete: 'on_delete',
  ready: 'is_ready',
} as const;

/** The arguments that hold code. */
export const CODE_ATTRIBUTES = [...Object.values(COMMAND_ATTRIBUTES), 'handler'] as const;

export type Event = keyof typeof COMMAND_ATTRIBUTES;

/** The keys whose change may replace the object. With a create but no update any change does, and a module may be such. */
export function replacedOn(settings: Settings): readonly string[] | 'all' {
  return settings.handler?.module !== undefined || (settings.on_create && !settings.on_update) ? 'all' : settings.replace_on ?? [];
}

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
  return [...new Set([settings, settings.on_read, settings.on_delete, settings.handler].flatMap(filesOf))].sort();
}
