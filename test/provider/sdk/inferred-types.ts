/* Only compiled, by types.test.ts. The compiler also fails on an expected error that does not come. */
import { z } from 'zod';
import {
  defineAction, defineDataSource, defineEphemeralResource, defineFunction, defineProvider, defineResource, DesiredOf, ValueOf,
} from '../../../provider/sdk';

interface Notes {
  add(note: { title: string }): Promise<{ id: string; size: number }>;
  get(id: string): Promise<{ title: string; size: number } | null>;
  put(id: string, note: { title: string }): Promise<void>;
  remove(id: string): Promise<void>;
}
declare function connect(url: string): Notes;
declare function same<A, B>(proof: [A, B] extends [B, A] ? true : false): void;

const note = defineResource({
  schema: z.object({ title: z.string(), size: z.number().meta({ readOnly: true }) }),
  create: ({ desired, client }) => client.add(desired),
  read: ({ id, client }) => client.get(id),
  update: ({ id, desired, client }) => client.put(id, desired),
  delete: ({ id, client }) => client.remove(id),
});

export default defineProvider({
  source: 'example.com/acme/notes',
  version: '1.2.0',
  config: z.object({ url: z.string() }),
  configure: (config) => connect(config.url),
  resources: { note },
});

export const fromZod = z.object({ port: z.int().default(80), owner: z.string().nullable(), tags: z.array(z.string()).optional() });
same<ValueOf<typeof fromZod>, { port: number; owner: string | null; tags?: string[] }>(true);

export const transformed = z.object({ name: z.string().transform((text) => text.length) });
same<ValueOf<typeof transformed>, { name: string }>(true);

export const fromJson = {
  type: 'object',
  required: ['title', 'size'],
  properties: {
    title: { type: 'string' },
    size: { type: 'integer', readOnly: true },
    mode: { enum: ['a', 'b'], default: 'a' },
    owner: { type: ['string', 'null'] },
    tags: { type: 'array', items: { type: 'string' } },
    labels: { type: 'object', additionalProperties: { type: 'boolean' } },
  },
} as const;
same<
  DesiredOf<typeof fromJson>,
  { title: string; mode: 'a' | 'b'; owner?: string | null; tags?: string[]; labels?: Record<string, boolean> }
>(true);
same<ValueOf<typeof fromJson>['size'], number>(true);

const schema = z.object({ title: z.string(), size: z.number().meta({ readOnly: true }) });
defineResource({ schema, create: ({ desired }) => ({ id: 7, size: desired.title.length }) });
defineResource({
  schema: { type: 'object', required: ['name'], properties: { name: { type: 'string' } } },
  create: ({ desired }) => ({ id: desired.name.trim() }),
});
// @ts-expect-error The property is misspelt.
defineResource({ schema, create: ({ desired }) => ({ id: desired.titel }) });
// @ts-expect-error The output has another type.
defineResource({ schema, create: () => ({ size: 'large' }) });
// @ts-expect-error A read-only property is not desired.
defineResource({ schema: fromJson, create: ({ desired }) => ({ size: desired.size }) });

const lookUp = defineDataSource.withClient<Notes>()({ schema, read: ({ desired, client }) => client.get(desired.title) });
const untyped = defineDataSource({ schema, read: ({ desired, client }) => client.get(desired.title) });
// @ts-expect-error The result has another type.
defineDataSource({ schema, read: () => ({ size: 'large' }) });
defineProvider({ source: 'a/b', version: '1.0.0', configure: () => connect(''), dataSources: { lookUp, untyped } });
// @ts-expect-error The provider gives another client.
defineProvider({ source: 'a/b', version: '1.0.0', configure: () => 'text', dataSources: { lookUp } });

defineEphemeralResource({
  schema,
  open: async ({ desired }) => ({ size: desired.title.length, lease: 'a' }),
  close: ({ outputs }) => outputs.lease.length + outputs.size,
});
// @ts-expect-error The result has another type.
defineEphemeralResource({ schema, open: () => ({ size: 'large' }) });

defineAction({ schema, invoke: ({ desired, progress }) => progress(desired.title) });
// @ts-expect-error Progress is text.
defineAction({ schema, invoke: ({ desired, progress }) => progress(desired.size) });

defineFunction({ parameters: { text: z.string(), n: { type: 'integer' } }, result: z.string(), call: (it) => it.text.repeat(it.n) });
// @ts-expect-error The result has another type.
defineFunction({ parameters: { text: z.string() }, result: z.number(), call: ({ text }) => text });
// @ts-expect-error A function has no client.
defineFunction({ parameters: {}, result: z.number(), call: (_args, { client }) => client });

const typedNote = defineResource.withClient<Notes>()({ schema, create: ({ desired, client }) => client.add(desired) });
const withConfig = { source: 'a/b', version: '1.0.0', config: z.object({ url: z.string() }) };
defineProvider({ ...withConfig, configure: (config) => connect(config.url), resources: { typedNote } });
// @ts-expect-error The provider gives another client.
defineProvider({ ...withConfig, configure: (config) => config.url, resources: { typedNote } });
