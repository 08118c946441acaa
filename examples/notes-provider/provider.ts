import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import { z } from 'zod';
import { connect, Notes } from './client';

const note = defineResource.withClient<Notes>()({
  schema: z.object({
    title: z.string().meta({ 'x-key': true }),
    folder: z.string().default('inbox').meta({ 'x-replace': true }),
    size: z.number().meta({ readOnly: true }),
  }),
  create: ({ desired, client }) => client.add(desired),
  read: ({ id, client }) => client.get(id),
  update: ({ id, desired, client }) => client.put(id, desired),
  delete: ({ id, client }) => client.remove(id),
  list: ({ client }) => client.all(),
});

export default defineProvider({
  source: 'example.com/acme/notes',
  version: '1.2.0',
  config: z.object({ directory: z.string() }),
  configure: (config) => connect(config.directory),
  resources: { note },
});
