import { Journal } from './journal';
import { Resource } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';

function confirm(state: Attributes): Attributes {
  new Journal(String(state.object_id)).mark(String(state.revision), 'done');
  return state;
}

/**
 * `stateful_receipt` is applied after a construct's trigger, so its place in state proves that the job finished.
 * It copies that proof into the journal of each machine that works on the stack. A construct with a read command needs none.
 */
export const RECEIPT: Resource = {
  schema: {
    description: 'Internal to the CDKTF constructs: records that a provisioner has finished.',
    attributes: {
      object_id: { type: 'string', required: true, description: 'The `id` of the `stateful_map` or `stateful_string`.' },
      revision: { type: 'string', required: true, description: 'Its `revision`.' },
    },
  },
  validate: () => undefined,
  read: async ({ state }) => ({ state: confirm(state) }),
  // The receipt is replaced whenever its object is. Its delete then runs just before the object's, and writes the proof in time.
  plan: async ({ prior, config }) => ({ planned: config, replace: prior && prior.object_id !== config.object_id ? [['object_id']] : [] }),
  create: async ({ planned }) => ({ state: planned }),
  update: async ({ planned }) => ({ state: planned }),
  async delete({ prior }) {
    confirm(prior);
    return { state: null };
  },
};
