import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { servers } from './scripted-api';
import { fromPlain } from '../../../provider/core/json-plain';
import { OBJECT } from '../../../provider/engine/kinds';
import { openLifecycle } from '../../../provider/engine/open';
import { identityOf } from '../../../provider/engine/ownership/likeness';
import { Run } from '../../../provider/engine/ownership/run';
import { Reconciler } from '../../../provider/engine/reconciler';
import { listen } from '../../support/loopback';

type Pet = Record<string, unknown>;

/** It echoes every write. `stored` says what it keeps of one, and the first `lag` reads of a new pet miss it. */
async function petShop({ upserts = false, promises409 = true, lag = 0, stored = (pet: Pet): Pet | undefined => pet } = {}) {
  const pets = new Map<string, Pet | undefined>();
  const seen: string[] = [];
  const server = createServer(async (request, response) => {
    const name = decodeURIComponent(request.url!.split('/')[2]);
    const answer = (status: number, body: unknown = {}) => response.writeHead(status).end(JSON.stringify(body));
    seen.push(request.method!);
    if (request.method === 'GET') return pets.get(name) && lag-- <= 0 ? answer(200, pets.get(name)) : answer(404);
    const pet = { ...await json(request) as Pet, name };
    if (request.method === 'PUT') return answer(200, pet);
    if (pets.has(name) && !upserts) return answer(409);
    pets.set(name, stored(pet));
    return answer(201, pet);
  });
  servers.push(server);
  const operation = (method: string) => ({ method, path: '/pets/{id}', fields: method === 'GET' ? undefined : ['colour', 'pin'] });
  const http = {
    base_url: `http://127.0.0.1:${await listen(server)}`,
    id_property: 'name',
    read_after_create_seconds: lag > 0 ? 20 : 0,
    create: { ...operation('POST'), may_conflict: promises409 },
    read: operation('GET'),
    update: operation('PUT'),
  };
  const failures: unknown[] = [];
  const engine = (run: Run) => new Reconciler(
    openLifecycle({ settings: { handler: { http } }, kind: OBJECT, typeName: 'pet' }, { signal: new AbortController().signal, log() {} }),
    { run, identity: identityOf({}), driftRules: { settings: {} } },
    { warn() {}, fail: (error) => failures.push((error as { summary: string }).summary) },
  );
  const run = Run.alone();
  const create = (name: string, more = {}, within = run) => engine(within).create({ desired: fromPlain({ name, colour: 'red', ...more }) });
  /** The requests of one more create. */
  const costOf = async (...given: Parameters<typeof create>) => {
    seen.length = 0;
    await create(...given);
    return seen.join(' ');
  };
  const fill = async (count: number) => {
    for (let index = 0; index < count; index++) await create(`pet${index}`);
  };
  return { pets, seen, failures, create, costOf, fill, engine: () => engine(run) };
}

describe('the read after a create', () => {
  test('is left out once a read has agreed with such a response in this run', async () => {
    const { costOf, create } = await petShop({ promises409: false });
    expect([await costOf('a'), await costOf('b')]).toEqual(['GET POST GET', 'GET POST']);
    expect((await create('c', { colour: 'blue' })).outputs).toEqual({ id: 'c', name: 'c', colour: 'blue' });
    const unlike = [await costOf('d', { pin: '1' }), await costOf('e/f'), await costOf('g', {}, Run.alone())];
    expect(unlike).toEqual(Array(3).fill('GET POST GET'));
  });

  test('runs again after one response has differed from its read', async () => {
    const { costOf } = await petShop({ stored: ({ pin: _, ...pet }) => pet });
    await costOf('a');
    await costOf('b', { pin: '1' });
    expect(await costOf('c')).toBe('GET POST GET');
  });

  test('stays where a new object has lagged', async () => {
    const { costOf } = await petShop({ lag: 1 });
    expect([await costOf('a'), await costOf('b'), await costOf('c')]).toEqual(['GET POST GET GET', 'GET POST GET', 'GET POST GET']);
  });

  test('fails each create that is only echoed', async () => {
    const { fill, failures } = await petShop({ stored: () => undefined });
    await fill(3);
    expect(failures).toEqual(Array(3).fill('pet: read does not find the object after create'));
  });
});

test('an update that is only echoed fails, however well creates have agreed', async () => {
  const { fill, create, engine, failures } = await petShop();
  await fill(2);
  await engine().update(await create('rex'), { desired: fromPlain({ name: 'rex', colour: 'blue' }) });
  expect(failures).toEqual(['pet: update had no effect']);
});

describe('the read before a create', () => {
  test.each([
    ['is left out once the server has refused a name that is taken', {}, 11, 'POST'],
    ['stays for a server that overwrites, whatever its spec says', { upserts: true }, 11, 'GET POST'],
    ['stays, and nothing is sent twice, if the spec promises no refusal', { promises409: false }, 10, 'GET POST'],
  ])('%s', async (_, options, posts, cost) => {
    const { fill, seen, costOf, create, pets } = await petShop(options);
    await fill(10);
    expect([seen.filter((method) => method === 'POST').length, await costOf('rex')]).toEqual([posts, cost]);
    pets.set('theirs', { name: 'theirs', colour: 'green' });
    await expect(create('theirs')).rejects.toMatchObject({ outputs: undefined, message: expect.stringContaining('create failed') });
    expect(pets.get('theirs')).toEqual({ name: 'theirs', colour: 'green' });
  });
});
