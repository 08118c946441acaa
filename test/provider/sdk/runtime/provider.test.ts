import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { z } from 'zod';
import { defineProvider, defineResource } from '../../../../provider/sdk';
import { messageOf } from '../../../../provider/core/diagnostic';
import { mapValues } from '../../../../provider/core/json';
import { fromPlain, toPlain } from '../../../../provider/core/json-plain';
import { Lifecycle } from '../../../../provider/engine/lifecycle';
import { toJson } from '../../../../provider/protocol/convert';
import { StateResult } from '../../../../provider/protocol/messages';
import { Call } from '../../../../provider/protocol/provider';
import { Attributes, UNKNOWN } from '../../../../provider/protocol/value';
import { fromStored } from '../../../../provider/protocol/wire/stored';
import { describeProvider } from '../../../../provider/sdk/runtime/describe';
import { providerOf } from '../../../../provider/sdk/runtime/provider';
import { readPrivate } from '../../../../provider/sdk/runtime/private-state';
import { privateTextOf } from '../../../support/private-state';

const TOKEN = 'a-long-secret-token';
const SOURCE = 'example.com/acme/notes';
const schema = z.object({
  title: z.string().meta({ 'x-key': true }),
  folder: z.string().default('inbox').meta({ 'x-replace': true }),
  password: z.string().optional().meta({ writeOnly: true }),
  serial: z.string().meta({ readOnly: true, 'x-stable': true }),
});

const stateHome = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-built-'));
process.env.XDG_STATE_HOME = stateHome;
afterAll(() => fs.rmSync(stateHome, { recursive: true }));

let notes: Map<string, object>;
beforeEach(() => {
  notes = new Map();
});

const save = (id: string, { password: _password, ...desired }: Record<string, unknown>) => {
  notes.set(id, { ...desired, serial: 's1' });
  return { id, serial: 's1', undeclared: 'dropped' };
};
const privateText = ({ privateState }: StateResult) => privateTextOf(privateState!);
const plain = (attributes: Attributes) => toPlain(toJson(attributes));

/** One process of a provider, with the calls that Terraform would make. */
function start(own: object = {}, provided: object = {}, block: Attributes = { url: 'u', token: TOKEN }) {
  const methods = {
    create: jest.fn(({ desired }) => save(`n${notes.size + 1}`, desired)),
    read: jest.fn(({ id }) => notes.get(id) ?? null),
    update: jest.fn(({ id, desired }) => save(id, desired)),
    delete: jest.fn(({ id }) => notes.delete(id)),
  };
  const provider = providerOf(defineProvider({
    source: SOURCE,
    version: '1.0.0',
    config: z.object({ url: z.string(), token: z.string().meta({ writeOnly: true }), port: z.number().default(80) }),
    resources: { note: defineResource({ schema, ...methods, ...own }) },
    ...provided,
  }));
  const [errors, said]: string[][] = [[], []];
  const call: Call = {
    signal: new AbortController().signal,
    warn: (summary, detail) => said.push(`${summary} ${detail}`),
    fail: (error) => errors.push(messageOf(error)),
    log: (_level, text) => said.push(text),
  };
  provider.configure({ config: { port: null, ...block } }, call);
  const resource = provider.resources.notes_note;
  const configOf = (given: object) => ({ ...mapValues(resource.schema.attributes, () => null), ...fromPlain(given) as Attributes });
  const plan = (given: object, before?: StateResult) => {
    const config = configOf(given);
    resource.validate({ config }, call);
    return resource.plan({ prior: before?.state ?? null, config, privateState: before?.privateState }, call);
  };
  const apply = async (given: object, before?: StateResult) => {
    const request = { ...await plan(given, before), config: configOf(given), plannedAction: '' };
    return before ? resource.update({ ...request, prior: before.state }, call) : resource.create(request, call);
  };
  const refresh = async (before: StateResult) => await resource.read(before, call) as StateResult;
  const upgrade = async ({ state, privateState }: StateResult, version = 0) => {
    // At the same version, Terraform first removes the attributes that the schema has lost.
    const left = Object.entries(state).filter(([name]) => version !== resource.schema.version || name in resource.schema.attributes);
    const { stored } = await resource.upgrade!({ stored: toJson(Object.fromEntries(left)) as never, version }, call);
    return { state: fromStored(stored, resource.schema), privateState };
  };
  const expectEmptyPlan = async (given: object, before: StateResult) => {
    const refreshed = await refresh(before);
    expect((await plan(given, refreshed)).planned).toEqual(refreshed.state);
    expect(errors).toEqual([]);
  };
  return { provider, resource, methods, call, errors, said, plan, apply, refresh, upgrade, expectEmptyPlan };
}

describe('an object whose create gives many outputs', () => {
  const links = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`link${index}`, `https://example.com/notes/n1/${index}`]));
  const outputs = Object.keys({ ...links, once: '', later: '' }).map((name) => [name, z.string().optional().meta({ readOnly: true })]);
  const own = {
    schema: schema.extend(Object.fromEntries(outputs)),
    create: ({ desired }) => ({ ...save('n1', { ...desired, ...links }), ...links, once: 'only from create' }),
  };

  test('has them once in its memo, and private state that is smaller than its attributes', async () => {
    const made = await start(own).apply({ title: 'a' });
    expect(privateText(made).split(links.link39)).toHaveLength(2);
    expect(made.privateState!.length).toBeLessThan(JSON.stringify(plain(made.state)).length / 2);
    await start(own).expectEmptyPlan({ title: 'a' }, made);
  });

  test('keeps each apart from what read gives later', async () => {
    const made = await start(own).apply({ title: 'a' });
    const before = notes.get('n1');
    const outputsAfter = async (changes: object, state: StateResult) => {
      notes.set('n1', { ...before, ...changes });
      const run = start(own);
      const refreshed = await run.refresh(state);
      await run.resource.delete({ prior: refreshed.state, privateState: refreshed.privateState }, run.call);
      return [run.methods.delete.mock.calls[0][0].outputs, refreshed];
    };
    const created = { id: 'n1', serial: 's1', ...links, once: 'only from create' };
    const [changed, refreshed] = await outputsAfter({ link0: 'moved', later: 'new' }, made);
    expect(changed).toEqual({ ...created, link0: 'moved', later: 'new' });
    expect((await outputsAfter({ link0: null }, refreshed))[0]).toEqual(created);
  });

  test('opens from the deflated form that is in users\' state', () => {
    const deflated = 'TYxBCsMwDAT/smdf4lAK+kTf4GKZCpzYyDIUgv9eRC+5zbLDXDj4aKALqfcqnB1Lq5kVBDnf7YsAE6sM'
      + 'QsIKaPZhfU3r04bbg1VSBWFEv5V7U/uHJINwbgg3yddUx4nluQJC3Lc9PkpOT6wf';
    expect(toPlain(readPrivate(JSON.stringify({ 'cdktf-stateful': btoa(`"${deflated}"`) }), { id: 'n1' }).memo!)).toEqual({
      applied: { folder: 'inbox', title: 'a' }, reported: { id: 'n1', serial: 's1', url: 'u' }, otherOutputs: { serial: 's2' },
    });
  });
});

describe('a definition', () => {
  const described = (resource: object, rest: object = {}) => describeProvider(defineProvider({
    source: SOURCE, version: '1.0.0', resources: { note: defineResource({ schema, create: () => undefined, ...resource }) }, ...rest,
  }));

  test('gives only the author\'s types and attributes', () => {
    const { resources, dataSources, listResources } = described({ list: () => [] });
    expect([resources, dataSources, listResources].map((table) => Object.keys(table).sort()))
      .toEqual([['notes_note'], ['notes_note', 'notes_note_list'], ['notes_note']]);
    expect(Object.keys(resources.notes_note.attributes))
      .toEqual(['id', 'title', 'folder', 'password', 'password_wo', 'password_wo_version', 'serial', 'timeouts']);
  });

  test('keeps clear of the names that Terraform and timeouts take', () => {
    const config = z.object({ alias: z.string() });
    const { provider, resources } = described({ schema: z.object({ timeouts: z.string() }) }, { config });
    expect(Object.keys(provider.attributes)).toEqual(['alias_']);
    expect(Object.keys(resources.notes_note.attributes)).toEqual(['id', 'timeouts_', 'timeouts']);
  });

  test.each([
    [{ delet: () => 1 }, {}, /resource "note"[^]*Rename it to delete/],
    [{ read: 1 }, {}, /resource "note"[^]*read must be a function/],
    [{ create: undefined }, {}, /neither create nor update/],
    [{ lookup: true }, {}, /lookup but no read/],
    [{ plan: {} }, {}, /plan must be a function/],
    [{ retries: -1 }, {}, /resource "note"[^]*retries/],
    [{ schema: z.string() }, {}, /resource "note"[^]*describes no object/],
    [{}, { source: 'notes' }, /HOST\/NAMESPACE\/NAME/],
    [{}, { version: 'v1' }, /semantic version/],
    [{}, { resources: { myNote: {} } }, /Rename it to my_note/],
  ])('is refused with the cause and the fix (%#)', (resource, rest, message) => {
    expect(() => described(resource, rest)).toThrow(message);
  });
});

describe('an output', () => {
  const PASSWORD = 'p@ss-w0rd';
  const withUrl = (meta = {}) => schema.extend({ url: z.string().optional().meta({ readOnly: true, ...meta }) });
  const serving = (url: () => string | undefined, meta = {}, block?: Attributes) =>
    start({ schema: withUrl(meta), read: ({ id }) => ({ ...notes.get(id), url: url() }) }, {}, block);
  const WRITE_ONLY = { title: 'a', password_wo: PASSWORD, password_wo_version: 1 };
  const stored = (result: StateResult) => JSON.stringify([plain(result.state), privateText(result)]);

  test.each([
    ['at once', `db://me:${PASSWORD}@host`, `db://me:${PASSWORD}@other`],
    ['in base64', btoa(`me:${PASSWORD}`), btoa(`you:${PASSWORD}`)],
    ['only later', 'pending', `db://me:${PASSWORD}@host`],
    ['only later, and URL-encoded', undefined, `db://me:${encodeURIComponent(PASSWORD)}@host`],
  ])('that holds a write-only value %s stays out of state', async (_, first, later) => {
    const made = await serving(() => first).apply(WRITE_ONLY);
    const run = serving(() => later);
    const refreshed = await run.refresh(await run.refresh(made));
    expect(refreshed.state).toMatchObject({ url: null, serial: 's1' });
    expect(stored(made) + stored(refreshed)).not.toMatch(/w0rd|secret\)/);
    await run.expectEmptyPlan(WRITE_ONLY, refreshed);
  });

  test('that held a write-only value stays out of the state of a tainted object, which has no private state', async () => {
    const run = serving(() => `db://me:${PASSWORD}@host`);
    const { state } = await run.apply(WRITE_ONLY);
    expect(stored(await run.refresh({ state }))).not.toContain('w0rd');
  });

  test('from which an earlier release redacted a write-only value stays out of state', async () => {
    const made = await serving(() => 'REDACTED').apply(WRITE_ONLY);
    const { memo: { withheld: _withheld, ...memo }, of } = JSON.parse(privateText(made).replace('REDACTED', 'db://me:(secret)@host'));
    const run = serving(() => `db://me:${PASSWORD}@host`);
    const refreshed = await run.refresh(await run.refresh({ state: made.state, privateState: JSON.stringify({ of, memo }) }));
    expect([refreshed.state.url, stored(refreshed).includes('w0rd')]).toEqual([null, false]);
  });

  test('that changes beside a write-only value is refreshed', async () => {
    const made = await serving(() => 'db://one').apply(WRITE_ONLY);
    expect((await serving(() => 'db://elsewhere/123456789').refresh(made)).state.url).toBe('db://elsewhere/123456789');
  });

  test('that holds a secret fails the apply and each plan, until the secret is another', async () => {
    const run = serving(() => 'postgres://db', {}, { url: 'u', token: 'postgres' });
    const made = await run.apply({ title: 'a' });
    await run.plan({ title: 'a' }, await run.refresh(made));
    expect(made.state).toMatchObject({ id: 'n1', url: null });
    expect(run.errors).toEqual([expect.stringMatching(/url holds a secret[^]*untaint/), expect.stringContaining('url holds a secret')]);
    const rotated = serving(() => 'postgres://db');
    expect((await rotated.refresh(made)).state.url).toBe('postgres://db');
    await rotated.expectEmptyPlan({ title: 'a' }, made);
  });

  test('that state has already is kept when a rotated secret happens to match it', async () => {
    const made = await serving(() => 'postgres://db').apply({ title: 'a' });
    const rotated = serving(() => 'postgres://db', {}, { url: 'u', token: 'postgres' });
    expect((await rotated.refresh(made)).state.url).toBe('postgres://db');
    await rotated.expectEmptyPlan({ title: 'a' }, made);
  });

  test('that really contains "(secret)" is kept, and one that an earlier release redacted is refused', async () => {
    const reporting = () => start({ schema: withUrl(), create: ({ desired }) => ({ ...save('n1', desired), url: '(secret)://db' }) });
    const made = await reporting().apply({ title: 'a' });
    expect((await reporting().refresh(made)).state.url).toBe('(secret)://db');

    const { memo: { withheld: _withheld, ...memo }, of } = JSON.parse(privateText(made));
    const run = reporting();
    const released = await run.refresh({ state: made.state, privateState: JSON.stringify({ of, memo }) });
    await run.plan({ title: 'a' }, await run.refresh(released));
    expect([released.state.url, run.errors]).toEqual([null, [expect.stringContaining('url holds a secret')]]);
  });

  test('that repeats a sensitive attribute is refused until it is sensitive too', async () => {
    const [config, url] = [{ title: 'a', password: PASSWORD }, `db://me:${PASSWORD}@host`];
    const run = serving(() => url);
    const made = await run.apply(config);
    expect([made.state.url, run.errors]).toEqual([null, [expect.stringContaining('url holds a sensitive value')]]);
    const marked = serving(() => url, { format: 'password' });
    expect((await marked.refresh(made)).state.url).toBe(url);
    await marked.expectEmptyPlan(config, made);
  });

  test('that holds a secret fails a data source and a list', async () => {
    const item = { id: 'n1', title: 'a', serial: `by ${TOKEN}` };
    const { provider: { dataSources }, call } = start({ read: () => item, list: () => [item] });
    const read = (name: string, given: object) =>
      dataSources[name].read({ config: { ...mapValues(dataSources[name].schema.attributes, () => null), ...given } }, call);
    await expect(read('notes_note', { id: 'n1' })).rejects.toThrow('its result holds a secret');
    await expect(read('notes_note_list', {})).rejects.toThrow('its result holds a secret');
  });
});

describe('the provider block', () => {
  test('is configured once, and is closed', async () => {
    const [configure, close] = [jest.fn(async () => 'client'), jest.fn()];
    const run = start({}, { configure, close });
    await Promise.all([run.apply({ title: 'a' }), run.apply({ title: 'b' })]);
    await run.provider.close();
    expect(configure.mock.calls).toEqual([[{ url: 'u', token: TOKEN, port: 80 }, expect.anything()]]);
    expect(run.methods.create.mock.calls.map(([{ client }]) => client)).toEqual(['client', 'client']);
    expect(close.mock.calls).toEqual([['client']]);
  });

  test('is not tried again after a failure, and no object is said to exist', async () => {
    const configure = jest.fn(() => Promise.reject(new Error(`refused ${TOKEN}`)));
    const run = start({}, { configure });
    for (const title of ['a', 'b']) {
      const message = await run.apply({ title }).catch(messageOf);
      expect(message).toContain('could not be configured');
      expect(message).not.toMatch(/may have|refused/);
    }
    expect(run.errors).toEqual([expect.stringMatching(/^notes: configure failed[^]*refused \(secret\)/)]);
    expect(configure).toHaveBeenCalledTimes(1);
  });

  test('is redacted in logs, errors and outputs, down to the password of a URL', async () => {
    const run = start({
      create({ log }) {
        log('with', TOKEN);
        throw Object.assign(new Error(`bad ${TOKEN}`), { outputs: { id: 'n1', serial: TOKEN } });
      },
    }, {}, { url: 'u', token: `db://me:${TOKEN}@host` });
    const made = await run.apply({ title: 'a' });
    expect(made.state).toMatchObject({ id: 'n1', serial: null });
    expect(run.errors.join()).toContain('bad (secret)');
    expect(run.said.join()).toContain('with (secret)');
    expect(JSON.stringify([privateText(made), run.errors, run.said])).not.toContain(TOKEN);
  });

  test('runs no method while it is unknown', async () => {
    const made = await start().apply({ title: 'a' });
    const [validate, configure] = [jest.fn(), jest.fn()];
    const run = start({ validate }, { configure }, { url: UNKNOWN, token: TOKEN });
    await run.expectEmptyPlan({ title: 'a' }, made);
    expect((await run.plan({ title: 'b' }, made)).planned.title).toBe('b');
    await expect(run.resource.import!({ id: 'n1' }, run.call)).rejects.toThrow(/not known until apply[^]*-target/);
    for (const method of [validate, configure, run.methods.read]) expect(method).not.toHaveBeenCalled();
  });
});

describe('a resource', () => {
  test('repairs drift, is replaced for x-replace, and is found gone', async () => {
    const run = start();
    const made = await run.apply({ title: 'a' });
    await run.expectEmptyPlan({ title: 'a' }, made);
    save('n1', { title: 'drifted', folder: 'inbox' });
    const repaired = await run.apply({ title: 'a' }, await run.refresh(made));
    expect(notes.get('n1')).toMatchObject({ title: 'a' });
    expect((await run.plan({ title: 'a', folder: 'other' }, repaired)).replace).toEqual([['folder']]);
    notes.clear();
    expect((await run.refresh(repaired)).state).toBeNull();
  });

  test('takes no file in the working directory for its code', async () => {
    const before = process.cwd();
    fs.writeFileSync(path.join(stateHome, 'notes_note'), 'a file that happens to have the name of the type');
    process.chdir(stateHome);
    const { state, privateState } = await start().apply({ title: 'a' }).finally(() => process.chdir(before));
    const kept = Object.keys(readPrivate(privateState, state).memo!);
    expect([kept.includes('applied'), kept.includes('code')]).toEqual([true, false]);
  });

  test('learns a rewrite', async () => {
    const own = { create: ({ desired }) => save('n1', { ...desired, title: desired.title.toLowerCase() }) };
    await start().expectEmptyPlan({ title: 'Plan' }, await start(own).apply({ title: 'Plan' }));
  });

  test('is deleted with the same context when its private state is lost', async () => {
    const id = 'cafe\u0301';
    const made = await start({ create: ({ desired }) => save(id, desired) }).apply({ title: 'a', password: 'hunter2' });
    expect(made.state.id).toBe('escaped:cafe%CC%81');
    for (const privateState of [made.privateState, '']) {
      const run = start();
      await run.resource.delete({ prior: made.state, privateState }, run.call);
      const [[{ id: given, desired, outputs }]] = run.methods.delete.mock.calls;
      expect([given, desired, outputs])
        .toEqual([id, { title: 'a', folder: 'inbox', password: 'hunter2' }, { id, serial: 's1' }]);
    }
  });

  test.each([true, false])('runs a failed update again though read shows it done (private state: %s)', async (isKept) => {
    const made = await start().apply({ title: 'a' });
    const failing = start({ update: ({ id, desired }) => Promise.reject(new Error(`half of ${save(id, desired).id}`)) });
    const failed = await failing.apply({ title: 'b' }, made);
    expect(failing.errors.join()).toContain('half of n1');
    const run = start();
    const refreshed = await run.refresh(isKept ? failed : { state: failed.state });
    expect((await run.plan({ title: 'b' }, refreshed)).planned).not.toEqual(refreshed.state);
    const fixed = await run.apply({ title: 'b' }, refreshed);
    expect(run.methods.update).toHaveBeenCalledTimes(1);
    await run.expectEmptyPlan({ title: 'b' }, fixed);
  });

  test('plans nothing when the object has been given the new value already', async () => {
    const made = await start().apply({ title: 'a' });
    save('n1', { title: 'b', folder: 'other' });
    const run = start();
    await run.expectEmptyPlan({ title: 'b', folder: 'other' }, made);
    const { state: prior, privateState } = await run.refresh(made);
    await run.resource.delete({ prior, privateState }, run.call);
    expect(run.methods.delete.mock.calls[0][0].desired).toEqual({ title: 'b', folder: 'other' });
  });

  test.each(['inbox', 'other'])('is not deleted after this run has created the same object, in %s', async (folder) => {
    const made = await start().apply({ title: 'a' });
    save('n1', { title: 'a', folder: 'other' });
    const run = start({ create: ({ desired }) => save('n1', desired) });
    const { state: prior, privateState } = await run.refresh(made);
    await run.apply({ title: 'a', folder });
    await run.resource.delete({ prior, privateState }, run.call);
    expect(run.said.join()).toContain('delete was skipped');
    expect(notes.has('n1')).toBe(true);
  });

  test('is imported with an empty plan if it is as configured, and otherwise gets the default', async () => {
    save('n1', { title: 'a', folder: 'other' });
    const run = start();
    const imported = await run.resource.import!({ id: 'n1' }, run.call);
    expect((await run.plan({ title: 'a' }, imported)).planned.folder).toBe('inbox');
    await run.expectEmptyPlan({ title: 'a', folder: 'other' }, imported);
    await run.expectEmptyPlan({ title: 'b', folder: 'other' }, await run.apply({ title: 'b', folder: 'other' }, imported));
    expect(notes.get('n1')).toMatchObject({ title: 'b', folder: 'other' });
  });

  test('is adopted, listed and looked up by its key', async () => {
    save('old', { title: 'a', folder: 'inbox' });
    const run = start({ adoptExisting: true, list: () => [...notes].map(([id, note]) => ({ id, ...note })) });
    expect((await run.apply({ title: 'a' })).state.id).toBe('old');
    expect(run.methods.create).not.toHaveBeenCalled();
    const config = { id: null, title: 'a', folder: null, password: null, serial: null };
    expect((await run.provider.dataSources.notes_note.read({ config }, run.call)).state).toMatchObject({ id: 'old', serial: 's1' });
    const { results } = await run.provider.listResources!.notes_note.list({ config: { filter: null } }, run.call);
    expect(results.map(({ displayName }) => displayName)).toEqual(['a']);
  });

  test('has the same escaped ID in lists and data sources', async () => {
    const [id, shown] = ['cafe\u0301', 'escaped:cafe%CC%81'];
    save(id, { title: 'a' });
    const { provider: { dataSources, listResources }, call } = start({ list: () => [{ id, title: 'a' }] });
    const all = { config: { filter: null } };
    const one = (given: object) => dataSources.notes_note.read({ config: { id: null, title: null, serial: null, ...given } }, call);
    expect((await listResources!.notes_note.list(all, call)).results).toMatchObject([{ state: { id: shown } }]);
    expect((await dataSources.notes_note_list.read(all, call)).state.items).toMatchObject([{ id: shown }]);
    expect((await one({ title: 'a' })).state.id).toBe(shown);
    expect((await one({ id: shown })).state).toMatchObject({ id: shown, serial: 's1' });
  });

  test('is validated, waited for and retried', async () => {
    const isReady = jest.fn().mockReturnValueOnce(false).mockReturnValue(true);
    const run = start({ retries: 1, isReady, validate: ({ desired }) => (desired.title ? [] : [{ path: 'title', message: 'Empty.' }]) });
    run.methods.read.mockImplementationOnce(() => Promise.reject(new Error('busy')) as never);
    await run.apply({ title: 'a' });
    expect([isReady.mock.calls.length, run.methods.read.mock.calls.length]).toEqual([2, 2]);
    await run.plan({ title: '' });
    expect(run.errors).toEqual(['notes_note: invalid title\n\nEmpty.']);
  });

  test('keeps the ID from a result that is not JSON', async () => {
    const run = start({ create: () => ({ id: 'n1', serial: NaN }) });
    expect((await run.apply({ title: 'a' })).state.id).toBe('n1');
    expect(run.errors.join()).toContain('what create returned is not JSON');
  });

  test('is stopped by its timeouts block, and keeps an ID that comes late', async () => {
    const run = start({ create: ({ signal }) => new Promise((resolve) => signal.addEventListener('abort', () => resolve({ id: 'n1' }))) });
    expect((await run.apply({ title: 'a', timeouts: { create: '20ms' } })).state.id).toBe('n1');
    expect(run.errors.join()).toMatch(/timed out after 0.02 s[^]*timeouts block/);
    await run.plan({ title: 'a', timeouts: { delete: '10' } });
    expect(run.errors.at(-1)).toContain('Invalid timeouts.delete');
  });

  test('records new timeouts without an update', async () => {
    const run = start();
    const changed = await run.apply({ title: 'a', timeouts: { delete: '1h30m' } }, await run.apply({ title: 'a' }));
    expect(plain(changed.state)).toMatchObject({ timeouts: { delete: '1h30m' } });
    expect(run.methods.update).not.toHaveBeenCalled();
  });

  test('sends a write-only value without storing it, and again for a new version', async () => {
    const run = start();
    const made = await run.apply({ title: 'a', password_wo: 'first-password', password_wo_version: 1 });
    expect(run.methods.create.mock.calls[0][0].desired.password).toBe('first-password');
    expect(JSON.stringify([plain(made.state), privateText(made)])).not.toContain('first-password');
    await run.expectEmptyPlan({ title: 'a', password_wo: 'second', password_wo_version: 1 }, made);
    await run.apply({ title: 'a', password_wo: 'second', password_wo_version: 2 }, made);
    expect(run.methods.update.mock.calls[0][0].desired.password).toBe('second');
    await run.plan({ title: 'a', password: 'x', password_wo: 'y' });
    expect(run.errors.join()).toContain('It is also in password_wo.');
  });
});

describe('a method', () => {
  test('warns once, at an attribute, without a secret or a sensitive result', async () => {
    const warn = jest.fn();
    let checks = 0;
    const run = start({
      schema: schema.extend({ maxSize: z.number().optional(), key: z.string().meta({ readOnly: true, format: 'password' }) }),
      isReady({ warn: own }) {
        own('Starting.');
        return ++checks > 1;
      },
      create({ desired, warn: own, addSecret }) {
        own(`Got a-session and a-new-key.\nSent ${desired.password} and ${TOKEN}.`, 'maxSize');
        addSecret('a-session');
        return { ...save('n1', desired), key: 'a-new-key' };
      },
    });
    run.call.warn = warn;
    await run.apply({ title: 'a', password: 'hunter2' });
    expect(warn.mock.calls).toEqual([
      ['notes_note: Got (secret) and (secret).', 'Sent (secret) and (secret).', ['max_size']],
      ['notes_note: Starting.', '', undefined],
    ]);
  });

  test('adds a secret for the calls that are running, and keeps it out of state', async () => {
    let addLater: (value: string) => void;
    const run = start({
      create({ log }) {
        addLater('renewed-token');
        log('with renewed-token');
        throw Object.assign(new Error('bad renewed-token'), { outputs: { id: 'n1', serial: 'renewed-token' } });
      },
    }, { configure: (_config, { addSecret }) => void (addLater = addSecret) });
    const made = await run.apply({ title: 'a' });
    expect(run.errors.join()).toContain('bad (secret)');
    expect(run.said.join()).toContain('with (secret)');
    expect(JSON.stringify([made, run.errors, run.said])).not.toContain('renewed-token');
  });

  test('shows a stack trace only for a mistake in its code', async () => {
    const failure = (create: () => unknown) => start({ create }).apply({ title: 'a' }).catch(messageOf);
    expect(await failure(() => Promise.reject(new Error('Over quota')))).not.toContain('provider.test.ts');
    expect(await failure(() => JSON.parse('null').id)).toMatch(/Cannot read[^]*provider.test.ts:\d+/);
  });

  test('gets no ID from the data source only with lookup', async () => {
    const config = { id: null, title: 'a', folder: null, password: null, serial: null };
    const read = jest.fn(() => ({ id: 'n1', title: 'a' }));
    const { provider: { dataSources: { notes_note: source } }, call } = start({ read });
    expect(() => source.validate({ config }, call)).toThrow(/id is missing[^]*lookup: true/);
    await expect(source.read({ config }, call)).rejects.toThrow('id is missing');
    expect(read).not.toHaveBeenCalled();
    expect((await start({ read, lookup: true }).provider.dataSources.notes_note.read({ config }, call)).state.id).toBe('n1');
  });
});

describe('the plan method', () => {
  test('lets an update change a value that the server chooses', async () => {
    const own = {
      schema: schema.extend({ zone: z.string().optional().meta({ 'x-computed': true }) }),
      create: ({ desired }) => save('n1', { ...desired, zone: 'north' }),
      update: ({ id, desired }) => save(id, { ...desired, zone: 'south' }),
      plan: jest.fn(() => ({ unknown: ['zone'] })),
    };
    const run = start(own);
    const made = await run.apply({ title: 'a' });
    expect((await run.plan({ title: 'b' }, made)).planned.zone).toBe(UNKNOWN);
    expect(own.plan).toHaveBeenLastCalledWith(expect.objectContaining({ outputs: { id: 'n1', serial: 's1', zone: 'north' } }));
    const updated = await run.apply({ title: 'b' }, made);
    expect(updated.state.zone).toBe('south');
    await run.expectEmptyPlan({ title: 'b' }, updated);
  });

  const planWith = async (result: unknown, given: object = { title: 'b' }, own: object = {}) => {
    const made = await start().apply({ title: 'a' });
    return start({ plan: () => result, ...own }).plan(given, made);
  };

  test('cannot make a property unknown that has a default, on which x-computed has no effect', async () => {
    const own = { schema: schema.extend({ zone: z.string().default('north').meta({ 'x-computed': true }) }) };
    expect((await start(own).plan({ title: 'a' })).planned.zone).toBe('north');
    await expect(planWith({ unknown: ['zone'] }, { title: 'b' }, own)).rejects.toThrow(/"zone" is not an output, nor .* without a default/);
  });

  test('gets state, the known arguments and the unknown paths', async () => {
    const made = await start().apply({ title: 'a' });
    const plan = jest.fn();
    const { resource, call } = start({ plan });
    const config = { ...mapValues(resource.schema.attributes, () => null), title: UNKNOWN, password_wo: 'hunter2' };
    await resource.plan({ prior: made.state, privateState: made.privateState, config }, call);
    expect(plan.mock.calls[0][0]).toMatchObject({
      id: 'n1', previous: { title: 'a' }, desired: { title: undefined, folder: 'inbox', password: 'hunter2' }, unknown: ['title'],
      outputs: { id: 'n1', serial: 's1' }, client: { url: 'u' },
    });
  });

  test('replaces only for a path that changes, or for an output', async () => {
    expect((await planWith({ replace: ['title'] })).replace).toEqual([['title']]);
    expect((await planWith({ replace: ['password'] })).replace).toEqual([]);
    expect((await planWith({ replace: ['title'] }, { title: 'a' })).replace).toEqual([]);
    expect(await planWith({ replace: ['serial'] }, { title: 'a' })).toMatchObject({ replace: [['serial']], planned: { serial: UNKNOWN } });
    expect((await planWith({ outputs: { serial: 's2' } }, { title: 'a' }, { update: undefined })).replace).toEqual([['serial']]);
    expect((await planWith({ replace: ['password'] }, { title: 'a', password_wo: 'new-one', password_wo_version: 2 })).replace)
      .toEqual([['password_wo_version']]);
  });

  test('makes outputs unknown only in an update', async () => {
    const result = { unknown: ['id', 'serial'] };
    expect((await planWith(result)).planned).toMatchObject({ id: UNKNOWN, serial: UNKNOWN });
    expect((await planWith(result, { title: 'a' })).planned).toMatchObject({ id: 'n2', serial: 's1' });
  });

  test.each([
    [{ replce: ['title'] }, /Rename it to replace/],
    [{ replace: 'title' }, /not a list/],
    [{ replace: ['titel'] }, /"titel", which is not a path/],
    [{ outputs: { title: 'a' } }, /"title" is not an output/],
    [{ outputs: { serial: {} } }, /serial must be of type string/],
    [{ outputs: { id: null } }, /not an ID/],
    [true, /not an object/],
  ])('is refused for the result %j', (result, message) => expect(planWith(result)).rejects.toThrow(message));

  test.each([TOKEN, 'hunter2-hunter2', 'only-written'])('does not show %s in an output', async (secret) => {
    const run = start({ plan: () => ({ outputs: { serial: `by ${secret}` } }) });
    const given = secret === 'only-written' ? { password_wo: secret } : { password: 'hunter2-hunter2' };
    expect((await run.plan({ title: 'a', ...given })).planned.serial).toBe(UNKNOWN);
  });

  test('never puts its own ID in the place of the real one', async () => {
    const run = start({ plan: () => ({ outputs: { id: 'guess' } }) });
    expect((await run.apply({ title: 'a' })).state.id).toBe('n1');
    expect(run.errors).toEqual([expect.stringContaining('id is not as planned')]);
  });

  test('runs while the provider block is unknown, until it asks for the client', async () => {
    const made = await start().apply({ title: 'a' });
    const replaced = async (plan: (context: { client: unknown }) => unknown) =>
      (await start({ plan }, {}, { url: UNKNOWN, token: TOKEN }).plan({ title: 'b' }, made)).replace;
    expect(await replaced(() => ({ replace: ['title'] }))).toEqual([['title']]);
    expect(await replaced(({ client }) => ({ replace: [String(client)] }))).toEqual([]);
  });
});

describe('a choice of the server that an item first sets', () => {
  const text = z.string().optional();
  const chosen = (type: z.ZodType) => type.optional().meta({ 'x-computed': true });
  const item = z.object({ auth: chosen(z.object({ user: text, key: text, note: text })), port: chosen(z.string()), host: text });
  const auth = { user: 'u', note: 'n' };
  const withAuth = (it: { host: string }) => ({ auth: it.host === 'a' ? { ...auth, key: '****' } : auth, ...it });

  async function takeOver(keywords: object, first: object[], second: object[], ignoresUpdate = false) {
    const store = ({ desired }: { desired: { items: { host: string }[] } }) => save('n1', { items: desired.items.map(withAuth) });
    const update = jest.fn(ignoresUpdate ? () => undefined : store);
    const run = start({ schema: z.object({ items: z.array(item).meta(keywords) }), create: store, update });
    await run.apply({ items: second }, await run.refresh(await run.apply({ items: first })));
    return { sent: new Set(update.mock.calls[0][0].desired.items), errors: run.errors };
  }

  test.each([{}, { uniqueItems: true }])('loses what the plan removes, in that item only (%j)', async (keywords) => {
    const taken = { host: 'a', auth: { user: 'u', key: 'secret' } };
    expect(await takeOver(keywords, [{ host: 'a', port: '2' }, { host: 'b', port: '1' }], [{ host: 'b' }, taken]))
      .toEqual({ sent: new Set([taken, { host: 'b', auth }]), errors: [] });
  });

  test('is an error if update removes nothing', async () => {
    const lag = jest.spyOn(Lifecycle.prototype, 'lagSeconds', 'get').mockReturnValue(0);
    const { errors } = await takeOver({}, [{ host: 'a' }], [{ host: 'a', auth: { user: 'u' } }], true).finally(() => lag.mockRestore());
    expect(errors).toEqual([expect.stringMatching(/update had no effect[^]*items\[0\]\.auth\.note/)]);
  });
});

describe('a new version', () => {
  const withFolderAs = (name: string, keywords: object, root: object = {}) =>
    schema.omit({ folder: true }).extend({ [name]: z.string().meta({ 'x-replace': true, ...keywords }) }).meta({ ...root });

  test('renames a property', async () => {
    const made = await start().apply({ title: 'a' });
    const read = () => ({ title: 'a', parentFolder: 'inbox' });
    const run = start({ read, schema: withFolderAs('parentFolder', { 'x-renamed-from': 'folder' }) });
    await run.expectEmptyPlan({ title: 'a', parent_folder: 'inbox' }, await run.upgrade(made));
  });

  test.each([{}, { uniqueItems: true }])('gives delete a renamed property of an item before any refresh (%j)', async (keywords) => {
    const withItems = (own: object) =>
      ({ schema: z.object({ items: z.array(z.object({ ...own, key: z.string() })).meta(keywords) }), read: undefined });
    const made = await start(withItems({ old: z.string() })).apply({ items: [{ old: '1', key: 'b' }, { old: '2', key: 'a' }] });
    const run = start(withItems({ fresh: z.string().meta({ 'x-renamed-from': 'old' }) }));
    const deletedWith = async (...keys: string[]) => {
      const { state, privateState } = await run.upgrade({ ...made, state: { ...made.state, items: keys.map((key) => ({ key })) } });
      await run.resource.delete({ prior: state, privateState }, run.call);
      return run.methods.delete.mock.lastCall![0].desired.items;
    };
    expect(await deletedWith('b', 'a')).toEqual([{ fresh: '1', key: 'b' }, { fresh: '2', key: 'a' }]);
    // After drift, no item gets the value of another.
    expect(await deletedWith('a', 'c')).toEqual([{ key: 'a' }, { key: 'c' }]);
  });

  test('runs upgrade once, from the attributes', async () => {
    const made = await start().apply({ title: 'a' });
    const upgrade = jest.fn(({ desired: { title, folder }, outputs }) => ({ desired: { title, path: `/${folder}` }, outputs }));
    const run = start({ read: () => ({ title: 'a', path: '/inbox' }), upgrade, schema: withFolderAs('path', {}, { 'x-version': 1 }) });
    const upgraded = await run.upgrade(made);
    expect(upgraded.state).toMatchObject({ id: 'n1', path: '/inbox', serial: 's1' });
    await run.expectEmptyPlan({ title: 'a', path: '/inbox' }, upgraded);
    expect(upgrade.mock.calls.map(([{ version }]) => version)).toEqual([0]);
  });

  const secret = z.string().meta({ format: 'password' });
  test.each([
    ['is renamed', { pw: secret }, { pw: 'hunter2' }, { pass: secret.meta({ 'x-renamed-from': 'pw' }) }],
    ['is removed', { pw: secret }, { pw: 'hunter2' }, {}],
    ['becomes an object', { pw: secret }, { pw: 'hunter2' }, { pw: z.object({ text: secret }) }],
    ['was in an object', { login: z.object({ pw: secret }) }, { login: { pw: 'hunter2' } }, { login: z.string() }],
    ['is renamed in a list', { all: z.array(z.object({ pw: secret })) }, { all: [{ pw: 'hunter2' }] },
      { all: z.array(z.object({ pass: secret })) }],
  ])('hides a secret that %s from the log and the error of upgrade', async (_name, before, value, after) => {
    const made = await start({ schema: schema.extend(before) }).apply({ title: 'a title', ...value });
    const upgrade = jest.fn(({ desired, log }) => {
      log(JSON.stringify(desired));
      throw new Error(`cannot convert ${JSON.stringify(desired)}`);
    });
    const run = start({ upgrade, schema: schema.extend(after).meta({ 'x-version': 1 }) });
    const error = await run.upgrade(made).catch(messageOf);
    expect(JSON.stringify(upgrade.mock.calls[0][0].desired)).toContain('hunter2');
    expect(error).toMatch(/cannot convert.*a title/);
    expect([error, ...run.said].join()).not.toContain('hunter2');
  });

  test('is refused when it would lose a value that delete may need', async () => {
    const made = await start().apply({ title: 'a' });
    const run = start({ schema: withFolderAs('path', {}) });
    await expect(run.refresh(await run.upgrade(made))).rejects.toThrow(/would lose folder/);
  });

  describe('with optional properties', () => {
    const text = z.string().optional();
    const simple = z.object({ title: text, size: text, parts: z.object({ head: text, tail: text }).optional() });
    const given = { title: 'a', size: 'large', parts: { head: 'h', tail: 't' } };
    const make = () => start({ schema: simple, create: () => undefined, read: undefined }).apply(given);
    const zone = z.string().meta({ 'x-replace': true });

    test('keeps the applied value when the attributes drift', async () => {
      const made = await make();
      const run = start({ schema: simple, read: () => ({ ...given, size: 'small' }) });
      await run.apply({ ...given, title: 'b' }, await run.refresh(made));
      expect(run.methods.update.mock.calls[0][0].previous).toEqual(given);
    });

    test('plans nothing after a move, or after a property that may be null is added', async () => {
      const sets = z.object({ tags: z.array(z.string()).meta({ uniqueItems: true }), note: z.string().nullable() });
      const own = { create: () => ({ id: 'n1' }), read: undefined };
      const made = await start({ ...own, schema: sets }).apply({ tags: ['b', 'a'] });
      const run = start({ ...own, schema: sets });
      const source = { providerAddress: SOURCE, typeName: 'notes_memo', version: 0, stored: toJson(made.state) as never };
      const moved = await run.resource.move!({ ...source, privateState: made.privateState }, run.call);
      expect(readPrivate((await run.plan({ tags: ['b', 'a'] }, moved)).privateState).action ?? '').toBe('');
      const wider = start({ schema: simple.extend({ note: z.string().nullable() }), read: undefined });
      expect(readPrivate((await wider.plan(given, await wider.upgrade(await make()))).privateState).action ?? '').toBe('');
    });

    test.each([
      ['size', simple.omit({ size: true })],
      ['parts.tail', simple.extend({ parts: z.object({ head: text }) })],
    ])('is refused when an upgrade or a move would lose %s', async (path, rest) => {
      const made = await make();
      const later = () => start({ schema: rest.extend({ zone }) });
      const run = later();
      await expect(run.refresh(await run.upgrade(made))).rejects.toThrow(`would lose ${path}`);
      const source = { providerAddress: SOURCE, typeName: 'notes_memo', version: 0, stored: toJson(made.state) as never };
      const moved = await run.resource.move!({ ...source, privateState: made.privateState }, run.call);
      await expect(later().refresh(moved)).rejects.toThrow(`would lose ${path}`);
    });

    test.each([
      ['becomes settable', { serialNumber: zone.optional(), zone: text }],
      ['is removed', { zone: zone.optional() }],
    ])('never takes an output for applied when it %s', async (_, properties) => {
      const own = { create: () => ({ serialNumber: 's1' }), read: () => ({ title: 'a' }) };
      const made = await start({ ...own, schema: z.object({ title: text, serialNumber: text.meta({ readOnly: true }) }) })
        .apply({ title: 'a' });
      const run = start({ ...own, schema: z.object({ title: text, ...properties }) });
      await run.expectEmptyPlan({ title: 'a' }, await run.upgrade(made));
    });
  });

  test('moves an object from its own provider only', async () => {
    const made = await start().apply({ title: 'a' });
    const run = start();
    const move = (providerAddress: string) => run.resource.move!({
      providerAddress, typeName: 'notes_memo', version: 0, stored: toJson(made.state) as never, privateState: made.privateState,
    }, run.call);
    await run.expectEmptyPlan({ title: 'a' }, await move(SOURCE));
    await run.expectEmptyPlan({ title: 'a' }, await move('notes'));
    await expect(move('example.com/other/notes')).rejects.toThrow(/another provider/);
    await expect(move('other')).rejects.toThrow(/another provider/);
  });
});

describe('in place of a Go provider', () => {
  const text = z.string();
  const silent = { create: () => undefined, read: undefined };

  test.each([
    [{ identity: ['nope'] }, /names "nope"/],
    [{ identity: ['password'] }, /"password" is part of its ID or identity/],
    [{ identity: 'title' }, /list of different property names/],
    [{ identity: ['id'], idAttribute: false }, /idAttribute: false/],
    [{ identityVersion: -1 }, /identityVersion/],
    [{ timeouts: { create: '1m' } }, /timeoutSeconds/],
    [{ moveFrom: { time_static: () => ({}) } }, /hashicorp\/time\/time_static/],
  ])('refuses %j', (own, message) => {
    expect(() => start(own)).toThrow(message);
  });

  test('gives free names to properties, and keeps those that x-attribute asks for', async () => {
    const writeOnly = text.optional().meta({ writeOnly: true });
    const free = z.object({ id: text, memo: text.min(2).meta({ 'x-replace': true }), writeOnly });
    const run = start({ ...silent, timeouts: [], schema: free.extend({ timeouts: text.optional() }) });
    expect(Object.keys(run.resource.schema.attributes))
      .toEqual(['id', 'memo', 'write_only', 'write_only_wo', 'write_only_wo_version', 'timeouts']);
    const made = await run.apply({ id: 'a', memo: 'mm', timeouts: 'soon' });
    expect(made.state).toMatchObject({ id: 'a', memo: 'mm', timeouts: 'soon' });
    expect((await run.plan({ id: 'a', memo: 'nn' }, made)).replace).toEqual([['memo']]);
    await run.plan({ id: 'a', memo: 'n' });
    expect(run.errors[0]).toMatch(/^Invalid memo\b/);
    const named = z.object({ id: text.meta({ 'x-attribute': 'id_' }), note: text.meta({ 'x-attribute': 'memo' }) });
    expect(Object.keys(start({ schema: named }).resource.schema.attributes)).toEqual(['id', 'id_', 'memo', 'timeouts']);
  });

  test('opens state from before the names were free', async () => {
    const old = z.object({ id: text.meta({ 'x-attribute': 'id_' }), memo: text.meta({ 'x-attribute': 'memo_' }) });
    const made = await start({ schema: old, create: () => ({ id: 'n1' }), read: undefined }).apply({ id_: 'a', memo_: 'm' });
    const run = start({ ...silent, schema: z.object({ id: text, memo: text }) });
    const refreshed = await run.refresh(await run.upgrade(made));
    await run.expectEmptyPlan({ id: 'a', memo: 'm' }, refreshed);
    await run.resource.delete({ prior: refreshed.state, privateState: refreshed.privateState }, run.call);
    expect(run.methods.delete.mock.calls[0][0].id).toBe('n1');
  });

  test.each([
    [{ idAttribute: false }, 'a/b'],
    [{ idAttribute: false, identity: ['folder', 'title'] }, 'inbox/a%2Fb'],
  ])('with %j gives delete the ID %s, with or without private state', async (own, id) => {
    const made = await start({ ...own, create: () => ({ id: 'ignored' }), read: undefined }).apply({ title: 'a/b' });
    expect(made.state).not.toHaveProperty('id');
    for (const privateState of [made.privateState, '']) {
      const run = start(own);
      await run.resource.delete({ prior: made.state, privateState }, run.call);
      expect(run.methods.delete.mock.calls[0][0].id).toBe(id);
    }
  });

  test('manages an object that has no ID and no keys', async () => {
    const run = start({ ...silent, update: () => undefined, idAttribute: false, schema: z.object({ title: text }) });
    const changed = await run.apply({ title: 'b' }, await run.apply({ title: 'a' }));
    await run.expectEmptyPlan({ title: 'b' }, changed);
    await run.expectEmptyPlan({ title: 'b' }, { state: changed.state });
  });

  test('shows the ID that create chose in an optional id argument', async () => {
    const run = start({ schema: schema.extend({ id: text.optional() }) });
    const made = await run.apply({ title: 'a' });
    expect(made.state.id).toBe('n1');
    await run.expectEmptyPlan({ title: 'a' }, { state: made.state });
    const changed = await run.apply({ title: 'b' }, await run.refresh(made));
    expect([changed.state.id, ...notes.keys()]).toEqual(['n1', 'n1']);
    await run.expectEmptyPlan({ title: 'b' }, changed);
  });

  test('plans nothing for the zero values of SDKv2, and keeps its timeouts', async () => {
    save('n1', { title: 'a', folder: 'inbox' });
    const run = start({ timeouts: ['create'], schema: schema.extend({ locked: z.boolean().optional().meta({ 'x-replace': true }) }) });
    const given = { title: 'a', timeouts: { create: '10m' } };
    const stored = { ...given, id: 'n1', folder: 'inbox', serial: 's1', password: '', locked: false };
    await run.expectEmptyPlan(given, await run.upgrade({ state: stored, privateState: '{"schema_version":"0"}' }));
  });

  test('runs nothing for state without an ID', async () => {
    const run = start();
    const { state } = await run.apply({ title: 'a' });
    await expect(run.resource.delete({ prior: { ...state, id: null } }, run.call)).rejects.toThrow('state has no ID');
    expect(run.methods.delete).not.toHaveBeenCalled();
  });

  test('follows the attributes when another provider has changed them and kept our private state', async () => {
    const run = start({ create: () => ({ id: 'n1' }), read: undefined });
    const made = await run.apply({ title: 'a' });
    await run.expectEmptyPlan({ title: 'b' }, { ...made, state: { ...made.state, title: 'b' } });
  });

  test('imports by an identity without the ID only an object that has it', async () => {
    save('n1', { title: 'a', folder: 'inbox' });
    const all = () => [...notes].map(([id, note]) => ({ id, ...note }));
    for (const own of [{ list: all }, { read: () => all()[0] }]) {
      const run = start({ ...own, identity: ['folder', 'title'] });
      const find = (title: string) => run.resource.import!({ id: '', identity: { folder: 'inbox', title } }, run.call);
      expect((await find('a')).state.id).toBe('n1');
      await expect(find('b')).rejects.toThrow('No object was found with this title and folder');
    }
  });

  test.each([
    [() => ({ desired: { title: 'a' } }), 'gave no valid id'],
    [() => ({ id: 'n1', desired: {} }), 'gave no title'],
    [() => ({ id: 'n1', desired: { title: 'a', foldr: 'b' } }), 'gave foldr in desired'],
    [() => ({ id: 'n1', desired: { title: 'a' }, outputs: { serial: {} } }), 'serial that is not a string'],
    [() => undefined, 'must return'],
    [(state) => Promise.reject(new Error(`cannot use ${state.key}`)), 'failed: cannot use (secret)'],
  ])('refuses a faulty moveFrom (%#)', async (convert, message) => {
    const run = start({ moveFrom: { 'acme/old/old_note': convert } });
    const source = { providerAddress: 'example.com/acme/old', typeName: 'old_note', version: 0, stored: { key: 'hunter2' } };
    expect(await Promise.resolve(run.resource.move!(source, run.call)).catch(messageOf)).toContain(message);
  });
});
