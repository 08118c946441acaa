import { EXIT_CODE_RULE, NumberRule, RETRIES_RULE, TIMEOUT_RULE } from './options';

/*
 * The options of a command, by their names in HCL. The type `OptionsSpec`, the provider's schema and checks, the checks at synth and
 * `withDefaults` all come from this table. To add an option, add a row here and a prop to `CommandOptions` in src/command.ts.
 */

/** What an option holds. The kind decides its Terraform type, and how it is checked. */
export type OptionValue =
  | { readonly kind: 'text' | 'texts' | 'flag' | 'path' | 'environment' | 'secrets' | 'ssh' }
  | { readonly kind: 'number' | 'numbers'; readonly rule: NumberRule };

export interface CommandOption {
  /** Its name in the construct library. */
  readonly prop: string;
  readonly value: OptionValue;
  /** What a command inherits from its resource: the map keys that it does not set, the whole value if it has none, or nothing. */
  readonly inherits: 'keys' | 'value' | 'nothing';
  /** Whether changing the option could point the same command at a different object. */
  readonly locatesObject: boolean;
  /** For the provider's schema. */
  readonly description: string;
}

export const COMMAND_OPTIONS = {
  environment: {
    prop: 'environment',
    value: { kind: 'environment' },
    inherits: 'keys',
    locatesObject: true,
    description: 'Environment variables to add to those that commands inherit. They are stored in state.',
  },
  secrets: {
    prop: 'secrets',
    value: { kind: 'secrets' },
    inherits: 'keys',
    locatesObject: true,
    description: 'Environment variables kept out of state and logs. Each is an object with environment, file, command or provider.',
  },
  working_directory: {
    prop: 'workingDirectory',
    value: { kind: 'path' },
    inherits: 'value',
    locatesObject: true,
    description: 'The directory in which commands run, relative to Terraform\'s working directory.',
  },
  timeout_seconds: {
    prop: 'timeoutSeconds',
    value: { kind: 'number', rule: TIMEOUT_RULE },
    inherits: 'value',
    locatesObject: false,
    description: 'The time limit for each attempt, in seconds. Default: 1200.',
  },
  retries: {
    prop: 'retries',
    value: { kind: 'number', rule: RETRIES_RULE },
    // The resource's value applies to every event but create, so each handler looks it up by event.
    inherits: 'nothing',
    locatesObject: false,
    description: 'How many times to retry a failed command. It does not apply to create. Default: 0.',
  },
  gone_exit_codes: {
    prop: 'goneExitCodes',
    value: { kind: 'numbers', rule: EXIT_CODE_RULE },
    inherits: 'value',
    locatesObject: false,
    description: 'The exit codes that read and delete use to report that the object does not exist. Default: [44].',
  },
  ssh: {
    prop: 'ssh',
    value: { kind: 'ssh' },
    inherits: 'value',
    locatesObject: true,
    description: 'Runs commands over SSH. It takes host, port, user, private_key, password, known_hosts, trust_on_first_use, bastion.',
  },
} as const satisfies Record<string, CommandOption>;

export type OptionName = keyof typeof COMMAND_OPTIONS;

export const OPTION_NAMES = Object.keys(COMMAND_OPTIONS) as OptionName[];

/** An object with an entry for each option, in the table's order. */
export function mapOptions<T>(make: (option: typeof COMMAND_OPTIONS[OptionName], name: OptionName) => T): Record<OptionName, T> {
  return Object.fromEntries(OPTION_NAMES.map((name) => [name, make(COMMAND_OPTIONS[name], name)])) as Record<OptionName, T>;
}
