import { Schema } from '../../protocol/schema';
import { commandAttributes, LIFECYCLE_ATTRIBUTES } from '../attributes';

/** The arguments that only affect the plan. They are not passed to commands. */
export const PLANNING_ARGUMENTS = {
  triggers: {
    type: ['map', 'string'],
    optional: true,
    description: 'When one of these values changes, update runs. An object that has no update is replaced instead.',
  },
  trigger_files: { type: ['list', 'string'], optional: true, description: 'Glob patterns. A change to a matching file has the same effect '
    + 'as a change in `triggers`.' },
  stable_outputs: { type: ['list', 'string'], optional: true, description: 'The keys of the outputs that an update never changes. A plan '
    + 'keeps them known.' },
} satisfies Schema['attributes'];

export const OBJECT_SCHEMA: Schema = {
  description: 'An object whose value is any JSON, with outputs. The provider runs its commands or its handler.',
  attributes: {
    id: { type: 'string', computed: true, description: 'The `id` that create reported, or a generated UUID if it reported none.' },
    desired: { type: 'dynamic', required: true, description: 'The value that the object should have.' },
    handler: {
      type: 'dynamic',
      optional: true,
      description: 'One handler instead of the four commands: an object with `module`, or the command of a worker that reads and writes '
        + 'JSON lines.',
    },
    outputs: { type: 'dynamic', computed: true, description: 'The values that create and update reported, merged with those of the last '
      + 'read, which take precedence.' },
    sensitive_outputs: { type: ['list', 'string'], optional: true, description: 'The paths of the outputs to put in `sensitive_values` '
      + 'instead of `outputs`. A nested path moves its whole top-level key.' },
    sensitive_values: {
      type: 'dynamic',
      computed: true,
      sensitive: true,
      description: 'The outputs that `sensitive_outputs` lists, and those that repeat a part of `desired` unless `sensitive` is false. All '
        + 'outputs if `sensitive` is true.',
    },
    is_file: { type: 'bool', optional: true, description: 'Set by `StatefulFile`. Leave it out in HCL.' },
    ...PLANNING_ARGUMENTS,
    ...LIFECYCLE_ATTRIBUTES,
    ...commandAttributes('object'),
  },
};
