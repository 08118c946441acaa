import { Schema } from '../../protocol/schema';
import { Type } from '../../protocol/value';
import { LIFECYCLE_ATTRIBUTES } from '../attributes';

export function classicSchema(type: Type, description: string): Schema {
  return {
    description,
    attributes: {
      id: { type: 'string', computed: true, description: 'A UUID.' },
      desired: { type, required: true, description: 'The value that the object should have.' },
      real: { type, optional: true, computed: true, description: 'The value that it has, from another source than `on_read`. Input only.' },
      gone: { type: 'bool', optional: true, computed: true, description: 'With `real`: the object does not exist. Input only.' },
      drift: {
        type: ['map', ['object', { real: 'string', desired: 'string' }]],
        computed: true,
        description: 'In a plan, the keys that have drifted, with both values.',
      },
      revision: { type: 'string', computed: true, description: 'Changes whenever the object is changed or repaired.' },
      ...LIFECYCLE_ATTRIBUTES,
    },
  };
}
