import { CommandSpec, OptionsSpec } from './command';

/** Where a resource stands in a CDKTF app. Plain HCL leaves it out. */
export interface ConstructSpec {
  readonly path: string;
  /** The key of its entry in the manifest. */
  readonly address: string;
}

/** Every argument of a resource but its value. Released, as the shapes in `command.ts` are. */
export interface Settings extends OptionsSpec {
  readonly on_create?: CommandSpec;
  readonly on_read?: CommandSpec;
  readonly on_update?: CommandSpec;
  readonly on_delete?: CommandSpec;
  readonly replace_on?: readonly string[];
  readonly ignore_drift?: readonly string[];
  readonly lock_name?: string;
  readonly sensitive?: boolean;
  readonly construct?: ConstructSpec;
}

export const COMMAND_ATTRIBUTES = {
  create: 'on_create',
  read: 'on_read',
  update: 'on_update',
  delete: 'on_delete',
} as const;

export type Event = keyof typeof COMMAND_ATTRIBUTES;

/** The keys whose change replaces the object. With a create but no update, any change does. */
export function replacedOn(settings: Settings): readonly string[] | 'all' {
  return settings.on_create && !settings.on_update ? 'all' : settings.replace_on ?? [];
}
