import { Attribute } from '../protocol/schema';

function command(description: string): Attribute {
  return { type: 'dynamic', optional: true, description: `${description} Shell text, or an object with shell, exec or script.` };
}

/** Defaults for a block's commands. */
export const OPTION_ATTRIBUTES: Record<string, Attribute> = {
  environment: { type: ['map', 'string'], optional: true, description: 'Variables added to the inherited ones. Kept in state.' },
  secrets: {
    type: 'dynamic',
    optional: true,
    description: 'Variables whose values stay out of state and logs. Each is an object with environment, file, command or provider.',
  },
  working_directory: { type: 'string', optional: true, description: 'Where commands run, relative to Terraform\'s directory.' },
  timeout_seconds: { type: 'number', optional: true, description: 'The time allowed for each attempt. Default: 1200.' },
  retries: { type: 'number', optional: true, description: 'Further attempts after a failure, except for create. Default: 0.' },
  gone_exit_codes: { type: ['list', 'number'], optional: true, description: 'Exit codes that mean "it does not exist". Default: [44].' },
  ssh: {
    type: 'dynamic',
    optional: true,
    description: 'Runs commands on another host: host, port, user, private_key, password, known_hosts, trust_on_first_use, bastion.',
  },
  lock_name: { type: 'string', optional: true, description: 'Operations that share this name run one at a time on this machine.' },
  sensitive: { type: 'bool', optional: true, description: 'Hides the values in messages, logs and computed attributes.' },
  construct: { type: 'string', optional: true, description: 'Set by the CDKTF constructs. Leave it out in HCL.' },
};

const { gone_exit_codes: _goneExitCodes, ...OPTIONS_WITHOUT_GONE } = OPTION_ATTRIBUTES;

/** For a block that runs one command, and has no object that could be gone. */
export const ONE_COMMAND_ATTRIBUTES: Record<string, Attribute> = {
  command: { type: 'dynamic', required: true, description: 'Shell text, or an object with shell, exec or script.' },
  input: { type: 'dynamic', optional: true, description: 'Goes to standard input, as JSON.' },
  ...OPTIONS_WITHOUT_GONE,
};

/** What every resource with a lifecycle has. */
export const LIFECYCLE_ATTRIBUTES: Record<string, Attribute> = {
  hash: { type: 'string', computed: true, description: 'The SHA-256 of `desired` as JSON. Unknown in a plan that changes the object.' },
  on_create: command('Creates the object. Default: `on_update`.'),
  on_read: command('Prints the real value, or exits with a gone exit code.'),
  on_update: command('Changes or repairs the object.'),
  on_delete: command('Deletes the object.'),
  is_ready: command('Is polled after create and update, until it exits with 0.'),
  wait_until_gone: { type: 'bool', optional: true, description: 'After delete, polls read until it says gone.' },
  ...OPTION_ATTRIBUTES,
  replace_on: { type: ['list', 'string'], optional: true, description: 'Keys whose change deletes the object and creates another.' },
  ignore_drift: { type: ['list', 'string'], optional: true, description: 'Keys that the real value is not held to.' },
  memo: { type: 'string', computed: true, sensitive: true, description: 'Internal: copies of scripts, and notes for the next run.' },
};
