import { z } from 'zod';
import {
  defineAction, defineDataSource, defineEphemeralResource, defineFunction, defineProvider, defineResource, ProviderDefinition,
} from '../../../provider/sdk';
import { messageOf } from '../../../provider/core/diagnostic';
import { Json } from '../../../provider/core/json';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { toJson } from '../../../provider/protocol/convert';
import { Call, Provider } from '../../../provider/protocol/provider';
import { Attributes, UNKNOWN } from '../../../provider/protocol/value';
import { providerOf } from '../../../provider/sdk/runtime/provider';

const TOKEN = 'provider-token-123';
const readOnly = { readOnly: true };
let said: string[];
let stop: AbortController;
let call: Call;

beforeEach(() => {
  said = [];
  stop = new AbortController();
  call = {
    signal: stop.signal,
    warn: (summary) => said.push(summary),
    fail: (error) => said.push(messageOf(error)),
    log: (_level, text) => said.push(text),
  };
});

const block = (config: object): { config: Attributes } => ({ config: fromPlain(config) as Attributes });

async function start(tables: Partial<ProviderDefinition>, config = block({ token: TOKEN })): Promise<Required<Provider>> {
  const token = z.string().refine((text) => text.startsWith('provider-'), 'It has no prefix.').meta({ writeOnly: true });
  const provider = providerOf({ ...defineProvider({ source: 'acme/notes', version: '1.0.0', config: z.object({ token }) }), ...tables });
  await provider.configure(config, call);
  return provider as Required<Provider>;
}

describe('a data source', () => {
  const schema = z.object({
    id: z.string().refine((id) => id !== 'root', 'It is reserved.'),
    pageSize: z.int().min(1).default(10),
    zone: z.string().optional(),
    fullName: z.string().meta(readOnly),
  });
  const sourceOf = async (read: Parameters<typeof defineDataSource<typeof schema>>[0]['read'], config?: { config: Attributes }) =>
    (await start({ dataSources: { user: defineDataSource({ schema, read }) } }, config)).dataSources.notes_user;

  test('has typed attributes, and keeps its arguments beside the results', async () => {
    const source = await sourceOf(({ desired }) => ({ id: 'other', zone: 'eu', fullName: `${desired.id} ${desired.pageSize}` }));
    expect(source.schema.attributes).toMatchObject({
      id: { type: 'string', required: true },
      page_size: { type: 'number', optional: true, computed: true },
      full_name: { type: 'string', computed: true },
    });
    const { state } = await source.read(block({ id: 'ann' }), call);
    expect(toPlain(toJson(state))).toEqual({ id: 'ann', page_size: 10, zone: 'eu', full_name: 'ann 10', timeouts: null });
  });

  test('checks the schema on what is known, and refinements when all is', async () => {
    const source = await sourceOf(() => ({}), { config: { token: UNKNOWN } });
    await source.validate({ config: { id: UNKNOWN, page_size: fromPlain(0) } }, call);
    await source.validate(block({ id: 'root' }), call);
    await source.validate(block({ id: 'ann', timeouts: { read: 'soon' } }), call);
    await source.validate(block({ id: 'ann' }), call);
    expect(said).toEqual([/^Invalid page_size/, /invalid id\n\nIt is reserved/, /^Invalid timeouts.read/].map(expect.stringMatching));
    await expect(source.read(block({ id: 'ann' }), call)).rejects.toThrow('not known until apply');
  });

  test.each<[unknown, RegExp]>([
    [null, /data.notes_user: no such object/],
    [{ fullName: ['a'] }, /Its fullName must be of type string/],
    ['text', /It must be of type object/],
  ])('fails for the result %j', async (result, message) => {
    await expect((await sourceOf(() => result as object)).read(block({ id: 'ann' }), call)).rejects.toThrow(message);
  });

  test('keeps a secret of the provider out of state, logs and errors', async () => {
    const source = await sourceOf(({ desired, client, log }) => {
      log('using', client.token);
      if (desired.id === 'bad') throw new Error(`refused ${client.token}`);
      return { fullName: `by ${client.token}` };
    });
    await expect(source.read(block({ id: 'ann' }), call)).rejects.toThrow(/its result holds a secret[^]*the provider's token/);
    await expect(source.read(block({ id: 'bad' }), call)).rejects.toThrow('refused (secret)');
    expect(said).toContain('data.notes_user: using (secret)');
  });

  test('does not run with a provider block that breaks a refinement', async () => {
    const source = await sourceOf(() => ({}), block({ token: 'other-token' }));
    await expect(source.read(block({ id: 'ann' }), call)).rejects.toThrow('could not be configured');
    expect(said).toEqual(['notes: invalid token\n\nIt has no prefix.']);
  });

  test('stops at the limit in its timeouts block', async () => {
    const source = await sourceOf(({ signal }) => new Promise((resolve) => signal.addEventListener('abort', () => resolve({}))));
    await expect(source.read(block({ id: 'ann', timeouts: { read: '20ms' } }), call)).rejects.toThrow('timed out');
  });
});

describe('an ephemeral resource', () => {
  async function opening(password: unknown): Promise<{ provider: Required<Provider>; events: string[] }> {
    const events: string[] = [];
    const login = defineEphemeralResource({
      schema: z.object({ role: z.string(), password: z.string().meta(readOnly) }),
      renewAfterSeconds: 5,
      open: ({ log }) => (log(password), { password: password as string, lease: 'first' }),
      renew({ outputs }) {
        throw new Error(`cannot renew ${outputs.password}`);
      },
      close: ({ desired, outputs }) => events.push(`close ${desired.role} ${outputs.lease}`),
    });
    return { provider: await start({ ephemeralResources: { login }, close: () => events.push('disconnect') }), events };
  }

  test('gives its value whole, hides it in messages, and is closed once', async () => {
    const { provider, events } = await opening(`hunter2 ${TOKEN}`);
    const login = provider.ephemeralResources.notes_login;
    const lease = await login.open(block({ role: 'app' }), call);
    expect(login.schema.attributes.password.sensitive).toBe(true);
    expect(lease).toMatchObject({ renewAfterSeconds: 5, result: { role: 'app', password: `hunter2 ${TOKEN}` } });
    said.push(await login.renew(lease, call).then(String, messageOf));
    await login.close(lease, call);
    await provider.close();
    expect(said.join()).toContain('renew failed');
    expect(said.join()).not.toContain('hunter2');
    expect(events).toEqual(['close app first', 'disconnect']);
  });

  test('is closed before the client when its result was unusable and the run was stopped', async () => {
    const { provider, events } = await opening(['no string']);
    await expect(provider.ephemeralResources.notes_login.open(block({ role: 'app' }), call)).rejects.toThrow('does not fit the schema');
    stop.abort();
    await provider.close();
    expect(events).toEqual(['close app first', 'disconnect']);
  });
});

describe('an action', () => {
  const restart = defineAction({
    schema: z.object({ host: z.string().refine((host) => host !== 'db', 'Not that one.'), pin: z.string().meta({ writeOnly: true }) }),
    invoke: ({ desired, client, progress }) => progress(`${desired.host}\n${desired.pin} ${client.token}`),
  });

  test('shows progress without secrets, and does not run with an invalid or unknown argument', async () => {
    const action = (await start({ actions: { restart } })).actions.notes_restart;
    const lines: string[] = [];
    const invoke = (host: Attributes[string]): Promise<void> =>
      action.invoke({ config: { host, pin: '90210' } }, call, (it) => lines.push(it));
    await invoke('web');
    await invoke('db');
    await expect(invoke(UNKNOWN)).rejects.toThrow('not known yet');
    expect(lines).toEqual(['web', '(secret) (secret)']);
    expect(said).toEqual([expect.stringContaining('Not that one.')]);
  });
});

describe('a function', () => {
  const pad = defineFunction({
    parameters: {
      text: z.string().refine((text) => text !== 'no', 'It is refused.'),
      width: z.int().min(0).default(4),
      options: z.object({ fillWith: z.string().default('.') }),
    },
    result: z.object({ paddedText: z.string() }),
    call: async ({ text, width, options }) => ({ paddedText: text.padEnd(width, options.fillWith) }),
  });
  const run = async (...values: unknown[]): Promise<unknown> =>
    toPlain(await (await start({ functions: { pad } })).functions.pad.call(fromPlain(values) as Json[], stop.signal));

  test('has named, typed parameters and a typed result', async () => {
    expect((await start({ functions: { pad } })).functions.pad).toMatchObject({
      parameters: [
        { name: 'text', type: 'string', nullable: false },
        { name: 'width', type: 'number', nullable: true },
        { name: 'options', type: 'dynamic' },
      ],
      returns: ['object', { padded_text: 'string' }],
    });
    expect(await run('a', null, {})).toEqual({ padded_text: 'a...' });
    expect(await run('a', 2, { fill_with: '-' })).toEqual({ padded_text: 'a-' });
  });

  test.each<[unknown[], string]>([
    [['no', 1, {}], 'invalid text\n\nIt is refused.'],
    [['a', -1, {}], 'invalid width'],
    [['a', 1, { fill: '-' }], 'invalid options'],
  ])('refuses the arguments %j', async (values, message) => {
    await expect(run(...values)).rejects.toThrow(`provider::notes::pad: ${message}`);
  });
});

test('the plan of a resource runs refinements on known values, write-only ones included, and needs no client', async () => {
  const pin = z.string().refine((text) => text.length === 4, { error: ({ input }) => `${input} is no PIN.` }).meta({ writeOnly: true });
  const card = defineResource({ schema: z.object({ pin, size: z.number().meta(readOnly) }), create: () => ({}) });
  const resource = (await start({ resources: { card } }, { config: { token: UNKNOWN } })).resources.notes_card;
  const unset = Object.fromEntries(Object.keys(resource.schema.attributes).map((name) => [name, null]));
  for (const given of [{ pin: '1234' }, { pin: UNKNOWN }, { pin: '12345' }, { pin_wo: '123456' }] as Attributes[]) {
    await resource.plan({ prior: null, config: { ...unset, ...given } }, call);
  }
  expect(said.filter((text) => text.includes('invalid'))).toEqual(Array(2).fill('notes_card: invalid pin\n\n(secret) is no PIN.'));
});

const schema = z.object({ size: z.number().meta(readOnly) });
test.each<[RegExp, object]>([
  [/data source "a"[^]*result of defineDataSource/, { dataSources: { a: { schema, read: () => ({}) } } }],
  [/data source "a"[^]*read must be a function/, { dataSources: { a: defineDataSource({ schema } as never) } }],
  [
    /ephemeral resource "a"[^]*"onClose"/,
    { ephemeralResources: { a: defineEphemeralResource({ schema, open() {}, onClose() {} } as never) } },
  ],
  [/action "a"[^]*has no results/, { actions: { a: defineAction({ schema, invoke() {} }) } }],
  [
    /function "a"[^]*parameter "at"[^]*Date/,
    { functions: { a: defineFunction({ parameters: { at: z.date() }, result: {}, call: () => 1 }) } },
  ],
])('a faulty definition is refused with %s', async (message, tables) => {
  await expect(start(tables)).rejects.toThrow(message);
});
