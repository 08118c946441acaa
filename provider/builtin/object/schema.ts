import { Schema } from '../../protocol/schema';
import { commandAttributes, LIFECYCLE_ATTRIBUTES } from '../../sdk/attributes';

/** The arguments that only a plan looks at. No command gets them. */
export const PLANNING_ARGUMENTS = {
  triggers: {
    type: ['map', 'string'],
    optional: true,
    description: 'Values whose change runs update, or replaces an object that has no update.',
  },
  trigger_files: { type: ['list', 'string'], optional: true, description: 'Globs of files whose change acts as one of `triggers` does.' },
  stable_outputs: { type: ['list', 'string'], optional: true, description: 'The keys of outputs that stay known during an update.' },
} satisfies Schema['attributes'];

export const OBJECT_SCHEMA: Schema = {
  description: 'An object whose value is any JSON, with outputs. The provider runs its commands or its handler.',
  attributes: {
    id: { type: 'string', computed: true, description: 'The `id` that create reported, else a UUID.' },
    desired: { type: 'dynamic', required: true, description: 'The value that the object should have.' },
    handler: {
      type: 'dynamic',
      optional: true,
      description: 'In place of the four commands: an object with module, or a command that speaks JSON lines.',
    },
    outputs: { type: 'dynamic', computed: true, description: 'What create and update reported, overlaid by the last read.' },
    sensitive_outputs: { type: ['list', 'string'], optional: true, description: 'The keys that go to `sensitive_values`, not `outputs`.' },
    sensitive_values: {
      type: 'dynamic',
      computed: true,
      sensitive: true,
      description: 'The outputs that `sensitive_outputs` lists; with `sensitive`, all of them.',
    },
    adopt_existing: { type: 'bool', optional: true, description: 'Reads before create, and takes over the object if it exists.' },
    ...PLANNING_ARGUMENTS,
    ...LIFECYCLE_ATTRIBUTES,
    ...commandAttributes('object'),
  },
};
