import { Schema } from '../../protocol/schema';

/** Both the provider and the resource have these arguments. A resource's value overrides the provider's. */
export const SCRIPT_ATTRIBUTES = {
  executor: { type: 'string', optional: true, description: 'The program that runs a universe script, such as python3.' },
  script: { type: 'string', optional: true, description: 'The path of the universe script, from Terraform\'s directory.' },
  id_key: { type: 'string', optional: true, description: 'The key under which the script prints the ID, and the variable that holds it.' },
} satisfies Schema['attributes'];

export const SCRIPT_NAMES = Object.keys(SCRIPT_ATTRIBUTES);

export const UNIVERSE_SCHEMA: Schema = {
  // The schema version of the state that terraform-provider-universe writes.
  version: 1,
  description: 'An object that a script for terraform-provider-universe manages.',
  attributes: {
    id: { type: 'string', computed: true, description: 'What create printed under `id_key`.' },
    config: { type: 'string', required: true, description: 'A JSON object. Read back, it is what the script last printed.' },
    ...SCRIPT_ATTRIBUTES,
    memo: { type: 'string', computed: true, description: 'The provider\'s note of an import or update that is not finished.' },
  },
};
