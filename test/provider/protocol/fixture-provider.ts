import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { DiagnosticError } from '../../../provider/core/diagnostic';
import { Call, Resource } from '../../../provider/protocol/provider';
import { serve } from '../../../provider/protocol/serve';
import { serviceOf } from '../../../provider/protocol/service';
import { Attributes } from '../../../provider/protocol/value';

const note = (event: string): void => appendFileSync('events', `${event}\n`);

/** The value says what to do. */
async function act(attributes: Attributes, call: Call): Promise<Attributes> {
  if (attributes.value === 'fail') throw new DiagnosticError('It failed', 'As asked.', ['value']);
  if (attributes.value === 'hang') {
    note('started');
    if (!call.signal.aborted) await once(call.signal, 'abort');
    call.log('info', 'stopping');
    await new Promise((resolve) => setTimeout(resolve, 50));
    note('stopped');
  }
  return attributes;
}

const thing: Resource = {
  schema: { version: 1, description: '', attributes: { value: { type: 'string', description: '', optional: true } } },
  validate: () => undefined,
  read: async ({ state }, call) => ({ state: await act(state, call) }),
  plan: async ({ config }) => ({ planned: config }),
  create: async ({ planned }, call) => ({ state: await act(planned, call) }),
  update: async ({ planned }, call) => ({ state: await act(planned, call) }),
  delete: ({ prior }, call) => act(prior, call).then(() => ({ state: null })),
};

void serve(async () => serviceOf(async () => ({
  schema: { description: '', attributes: {} },
  resources: { thing },
  dataSources: {},
  validate: () => undefined,
  configure: () => undefined,
  close: async () => note('closed'),
})));
