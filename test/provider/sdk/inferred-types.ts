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

const disks = z.object({
  name: z.string(), mode: z.enum(['a', 'b']), disks: z.array(z.object({ zone: z.string(), size: z.number() })).optional(),
  labels: z.record(z.string(), z.string()).optional(), serial: z.string().meta({ readOnly: true }),
});
defineResource({
  schema: disks,
  create: async ({ warn, addSecret }) => {
    warn('Slow.', ['disks', 0]);
    addSecret('token');
    return { id: 'a', mode: 'a' };
  },
  read: async ({ id }) => (id.length > 0 ? { name: id, disks: [{ zone: 'z' }], labels: { any: 'key' } } : null),
  update: async () => {},
  list: () => [{ id: 1, name: 'a' }],
  normalize: ({ value }) => ({ ...value, name: value.name.trim() }),
  async plan({ previous, desired, unknown, outputs }) {
    if (!previous || unknown.includes('name')) return;
    if (desired.mode !== previous.mode) return { replace: ['mode', 'disks[0].zone'] };
    return { outputs: { serial: outputs.serial }, unknown: ['id'] };
  },
});
defineResource({ schema: disks, update: () => ({ $clear: ['serial'] }), read: (): Record<string, unknown> => ({}) });
// An object that has every property may have others.
defineResource({ schema, create: () => ({ id: 'a', title: 'a', size: 1, etag: 'e' }), read: () => ({ title: 'a', size: 1, etag: 'e' }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema, read: ({ id }) => ({ titel: id, size: 1 }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema, read: async ({ id }) => (id ? { titel: id, size: 1 } : null) });
// @ts-expect-error The key is misspelt.
defineResource({ schema: fromJson, read: () => ({ title: 'a', ownr: 'me' }) });
// @ts-expect-error The key is misspelt.
defineResource.withClient<Notes>()({ schema: fromJson, read: async ({ id }) => ({ title: id, ownr: 'me' }) });
// @ts-expect-error The nested key is misspelt.
defineResource({ schema: disks, read: async ({ id }) => ({ name: id, disks: [{ zone: 'z', sise: 1 }] }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema, create: async ({ desired }) => ({ id: desired.title, sise: 1 }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema: fromJson, update: ({ id }) => ({ id, sise: 1 }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema, list: async () => [{ id: 'a', titel: 'a' }] });
// @ts-expect-error The key is misspelt.
defineResource({ schema, normalize: ({ value }) => ({ size: value.size, titel: 'a' }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema, plan: ({ id }) => ({ outputs: { id, sise: 1 } }) });
// @ts-expect-error The key is misspelt.
defineResource({ schema, plan: async ({ id }) => ({ outputs: { id }, replce: ['title'] }) });
// @ts-expect-error The path is misspelt.
defineResource({ schema, plan: () => ({ replace: ['titel'] }) });
// @ts-expect-error The key is misspelt.
defineDataSource({ schema, read: async ({ desired }) => ({ title: desired.title, sise: 1 }) });
// @ts-expect-error The key is misspelt.
defineEphemeralResource({ schema, open: async ({ desired }) => ({ title: desired.title, sise: 1 }) });
// @ts-expect-error With lookup, read may get no ID.
defineResource({ schema, lookup: true, read: ({ id }) => ({ title: id.trim() }) });

// A literal in a result keeps its type.
defineResource({ schema: disks, create: () => ({ mode: 'a' }), update: ({ id }) => ({ id, mode: 'b' }) });
defineResource({ schema: fromJson, create: async () => ({ mode: 'a' }), update: async ({ id }) => ({ id, mode: 'b' }) });
defineDataSource({ schema: disks, read: async ({ desired }) => ({ name: desired.name, mode: 'a' }) });
