import { hasMethod, METHODS } from '../settings/method-table';
import { mapOptions, OptionValue } from '../settings/option-table';
import { Attribute } from '../protocol/schema';

function command(description: string): Attribute {
  return { type: 'dynamic', optional: true, description: `${description} Shell text, or an object with shell, exec or script.` };
}

export function commandAttributes(kind: 'classic' | 'object'): Record<string, Attribute> {
  const methods = METHODS.filter((method) => hasMethod(kind, method));
  return Object.fromEntries(methods.map(({ attribute, description }) => [attribute, command(description)]));
}

const OPTION_TYPES: Record<OptionValue['kind'], Attribute['type']> = {
  text: 'string',
  texts: ['list', 'string'],
  flag: 'bool',
  path: 'string',
  number: 'number',
  numbers: ['list', 'number'],
  environment: ['map', 'string'],
  secrets: 'dynamic',
  ssh: 'dynamic',
};

/** Defaults for a block's commands. */
export const OPTION_ATTRIBUTES: Record<string, Attribute> = {
  ...mapOptions(({ value, description }): Attribute => ({ type: OPTION_TYPES[value.kind], optional: true, description })),
  lock_name: { type: 'string', optional: true, description: 'Operations that share this name run one at a time on this machine.' },
  sensitive: { type: 'bool', optional: true, description: 'Hides the values in messages, logs and computed attributes.' },
  sensitive_variables: { type: ['list', 'string'], optional: true, description: 'The names of the variables in `environment` whose values '
    + 'are hidden in messages and logs. The CDKTF constructs set it.' },
  construct: { type: 'string', optional: true, description: 'Set by the CDKTF constructs. Leave it out in HCL.' },
};

const { gone_exit_codes: _goneExitCodes, ...OPTIONS_WITHOUT_GONE } = OPTION_ATTRIBUTES;

/** The attributes of a block that runs one command and manages no object: a query or an action. */
export const ONE_COMMAND_ATTRIBUTES: Record<string, Attribute> = {
  command: { type: 'dynamic', required: true, description: 'Shell text, or an object with shell, exec or script.' },
  input: { type: 'dynamic', optional: true, description: 'A value that the command gets on standard input, as JSON.' },
  ...OPTIONS_WITHOUT_GONE,
};

/** The attributes that maps, strings and objects share. */
export const LIFECYCLE_ATTRIBUTES: Record<string, Attribute> = {
  hash: { type: 'string', computed: true, description: 'The SHA-256 of `desired` as JSON. Unknown in a plan that changes the object.' },
  ...commandAttributes('classic'),
  wait_until_gone: { type: 'bool', optional: true, description: 'After delete, repeats read until it reports that the object is gone.' },
  adopt_existing: { type: 'bool', optional: true, description: 'Runs read before create. If the object exists already, Terraform '
    + 'manages it instead of creating another.' },
  ...OPTION_ATTRIBUTES,
  replace_on: { type: ['list', 'string'], optional: true, description: 'When one of these keys changes, the object is deleted and a new '
    + 'one is created.' },
  ignore_drift: { type: ['list', 'string'], optional: true, description: 'Keys that drift detection ignores.' },
  script_digests: {
    type: ['map', 'string'],
    computed: true,
    description: 'In plain HCL, the digest of each script, module or bundle that state keeps a copy of, by path.',
  },
  memo: { type: 'string', computed: true, sensitive: true, description: 'Internal: copies of scripts, and notes for the next run.' },
};
