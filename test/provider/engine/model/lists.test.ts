import { isDeepStrictEqual } from 'node:util';
import { Dice } from './dice';
import {
  Attributes, Call, defineProvider, defineResource, Incoming, Outgoing, Provider, providerOf, Resource, statefulProvider, surround,
  TYPES_FILE,
} from './internals';
import { inScratchDirectory, Machine, untilSettled } from './machine';
import { Setup } from './setup';

/*
 * Seeded refreshes of many objects, whose list may be wrong in every way. The oracle is the same provider with `refresh_from_list: false`:
 * both must give the same state, except for a change that the list hides and that no direct read has betrayed.
 */

const FAULTS = ['none', 'stale', 'stale in part', 'abbreviated', 'abbreviated in part', 'shifting', 'failing', 'empty', 'hanging'] as const;
const PAGINGS = ['counted', 'numbered', 'linked', 'offset'] as const;
const PAGE_SIZE = 10;
const SEEDS = Array.from({ length: Number(process.env.MODEL_HISTORIES ?? 18) }, (_, index) => index);

interface Thing {
  id: string;
  zone: string;
  size?: string;
  note?: string | null;
  status?: string;
}

const text = { type: 'string' };
const schema = { type: 'object', properties: { zone: text, size: text, note: text, status: { ...text, readOnly: true } } };
const fail = (error: unknown): void => expect(error).toBeUndefined();
const call = { signal: new AbortController().signal, log() {}, warn() {}, fail } as unknown as Call;

class Server {
  public things: Thing[] = [];
  public before: Thing[] = [];
  public fault: typeof FAULTS[number] = 'none';
  public requests = 0;

  public constructor(private readonly dice: Dice, public readonly paging: typeof PAGINGS[number] = 'counted') {}

  public fill(count: number, zones = ['eu']): Thing[] {
    const ids = Array.from({ length: count }, (_, index) => `t${index}`);
    return this.things = zones.flatMap((zone) => ids.map((id) => ({ id, zone, size: 'small', status: 'up' })));
  }

  public async read(zone: string, id: string): Promise<Thing | null> {
    this.requests++;
    await this.dice.dawdle();
    return this.things.find((thing) => thing.zone === zone && thing.id === id) ?? null;
  }

  public async list(zone: string): Promise<Thing[]> {
    const { fault, dice, before, things } = this;
    this.requests++;
    await dice.dawdle();
    if (fault === 'hanging') await new Promise((resolve) => setTimeout(resolve, 60_000));
    if (fault === 'failing' && dice.oneIn(2)) throw new Error('The list is down');
    const short = (thing: Thing): Thing => ({ id: thing.id, zone: thing.zone, size: thing.size });
    const all = {
      'stale': () => before,
      'stale in part': () => [...before.slice(0, 15), ...things.filter(({ id }) => Number(id.slice(1)) >= 15)],
      'abbreviated': () => things.map(short),
      'abbreviated in part': () => things.map((thing) => (dice.oneIn(3) ? short(thing) : thing)),
      'shifting': () => dice.shuffled(things),
      'empty': () => [],
    }[fault as string]?.() ?? things;
    return all.filter((thing) => thing.zone === zone);
  }

  public async send({ url, headers: sent, method, body }: Outgoing): Promise<Incoming> {
    const answer = (status: number, content: unknown, headers = {}): Incoming =>
      ({ status, url, headers: { 'content-type': 'application/json', ...headers }, body: Buffer.from(JSON.stringify(content)) });
    const [, , zone, , id] = url.pathname.split('/');
    if (id !== undefined) {
      const thing = await this.read(zone, id);
      if (thing && method === 'PUT') Object.assign(thing, JSON.parse(body!));
      return thing ? answer(200, thing) : answer(404, { message: `thing ${id} not found` });
    }
    if (url.searchParams.get('limit') === '100') expect(sent['cache-control']).toBe('no-cache');
    const all = await this.list(zone).catch(() => undefined);
    if (!all) return answer(403, {});
    const page = Number(url.searchParams.get('page') ?? 1);
    const start = Number(url.searchParams.get('offset') ?? (page - 1) * PAGE_SIZE);
    const link = start + PAGE_SIZE < all.length ? { link: `<?page=${page + 1}>; rel="next"` } : {};
    const total = { 'x-total-count': String(all.length) };
    return answer(200, all.slice(start, start + PAGE_SIZE), { counted: total, offset: total, numbered: {}, linked: link }[this.paging]);
  }
}

type Kind = 'REST' | 'built' | 'commands';

/** A new provider process. */
async function start(kind: Kind, server: Server, refreshFromList: boolean): Promise<Resource> {
  const machine = new Machine({ backend: 'local workspaces' } as Setup);
  machine.start('staging', ['plan']);
  surround({
    async execute(_command, { files }) {
      const { event, id } = JSON.parse(files!.STATEFUL_CONTEXT);
      const printed = await (event === 'list' ? server.list('eu') : server.read('eu', id));
      return { failure: undefined, stdout: Buffer.from(JSON.stringify(printed)), output: Buffer.from('') };
    },
    send: (request) => server.send(request),
    words: () => machine.words,
    ledger: () => machine.ledger,
    stateDirectory: () => machine.stateDirectory,
    manifestEntry: () => undefined,
  });
  const [path, fields] = ['/zones/{zone}/things', ['size', 'note']];
  const paging = { limit: 'limit', ...server.paging === 'offset' ? { offset: 'offset', first_page: '0' } : { page: 'page' } };
  const http = {
    base_url: 'https://staging.invalid',
    parents: ['zone'],
    create: { method: 'POST', path, fields },
    read: { method: 'GET', path: `${path}/{id}` },
    update: { method: 'PUT', path: `${path}/{id}`, fields },
    delete: { method: 'DELETE', path: `${path}/{id}` },
    list: { method: 'GET', path, paging },
  };
  const code = kind === 'REST' ? { handler: { http } } : { on_update: 'update', on_read: 'read', on_list: 'list' };
  machine.write(TYPES_FILE, JSON.stringify({ types: { thing: { schema, ...code, refresh_from_list: refreshFromList } } }));
  const nothing = (): undefined => undefined;
  const methods = { read: ({ id }: Thing) => server.read('eu', id), list: () => server.list('eu'), create: nothing, update: nothing };
  const resources = { thing: defineResource({ schema, refreshFromList, ...methods } as never) };
  const provider: Provider = kind !== 'built'
    ? await statefulProvider()
    : providerOf(defineProvider({ source: 'example.com/acme/built', version: '1.0.0', resources }));
  await provider.configure?.({ config: { environment: null, secrets: null, types: null } } as never, call);
  return provider.resources[kind !== 'built' ? 'stateful_thing' : 'built_thing'];
}

type Stored = { state: Attributes | null };

/** Like Terraform, it runs ten at a time. */
async function each<T>(items: readonly T[], work: (item: T) => Promise<Stored>): Promise<Stored[]> {
  const results: Stored[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await untilSettled(Promise.all(Array.from({ length: 10 }, worker)).then(() => undefined), () => false);
  return results;
}

const refresh = (resource: Resource, stored: Stored[]) => each(stored, async (one) => resource.read(one as never, call));

async function imported(kind: Kind, server: Server, things: readonly Thing[]): Promise<Stored[]> {
  const resource = await start(kind, server, false);
  const importOne = async ({ zone, id }: Thing) => resource.import!({ id: kind === 'REST' ? `${zone}/${id}` : id }, call);
  return refresh(resource, await each(things, importOne));
}

describe.each<Kind>(['REST', 'built'])('a refresh from the list of a %s type', (kind) => {
  test('finds every change that the list can show, and drops nothing on its word', () => inScratchDirectory(async () => {
    for (const seed of SEEDS) {
      const dice = new Dice(seed);
      const server = new Server(dice, PAGINGS[seed % PAGINGS.length]);
      const fault = FAULTS[seed % FAULTS.length];
      const [first, ...others] = server.fill(24, kind === 'REST' && dice.oneIn(3) ? ['eu', 'us'] : ['eu']);
      const managed = [first, ...dice.shuffled(others)];
      const stored = await imported(kind, server, managed);
      server.before = structuredClone(server.things);
      // The first object is always read, and is on the first page. So its change betrays a stale list of its zone.
      for (const thing of managed.filter((it) => dice.oneIn(6) || (it === first && fault === 'stale'))) {
        const change = dice.pick([{ size: 'large' }, { size: undefined }, { note: 'new' }, { status: 'down' }, undefined]);
        if (change) Object.assign(thing, change);
        else server.things.splice(server.things.indexOf(thing), 1);
      }
      const expected = await refresh(await start(kind, server, false), stored);
      server.fault = fault;
      const found = await refresh(await start(kind, server, true), stored);
      const mayHide = ({ zone }: Thing): boolean => fault === 'stale in part' || (fault === 'stale' && zone !== first.zone);
      const wrong = managed.filter((thing, index) =>
        !isDeepStrictEqual(found[index], expected[index]) && !(mayHide(thing) && isDeepStrictEqual(found[index], stored[index])));
      expect({ seed, fault, wrong }).toEqual({ seed, fault, wrong: [] });
    }
  }), 60_000);
});

test.each<[number, number, typeof PAGINGS[number], number]>([
  [100, 100, 'counted', 16], [100, 100, 'offset', 16], [100, 100, 'linked', 30], [100, 100, 'numbered', 30],
  [3, 20_000, 'counted', 3], [12, 20_000, 'counted', 13], [12, 20_000, 'linked', 16],
])('%i objects among %i with %s pages take at most %i requests', (count, total, paging, most) => inScratchDirectory(async () => {
  const dice = new Dice(1);
  const server = new Server(dice, paging);
  const stored = await imported('REST', server, dice.shuffled(server.fill(total).slice(-count)));
  server.requests = 0;
  expect(await refresh(await start('REST', server, true), stored)).toEqual(stored);
  expect(server.requests).toBeLessThanOrEqual(most);
}));

test('one more read will do if the first three objects are not on the first page', () => inScratchDirectory(async () => {
  const server = new Server(new Dice(1));
  const things = server.fill(13);
  const stored = await imported('REST', server, [...things.slice(PAGE_SIZE), ...things.slice(0, PAGE_SIZE)]);
  server.requests = 0;
  expect(await refresh(await start('REST', server, true), stored)).toEqual(stored);
  expect(server.requests).toBeLessThanOrEqual(5);
}));

test.each<Kind>(['built', 'commands'])('%s: three reads and one list will do, unless turned off', (kind) => inScratchDirectory(async () => {
  const server = new Server(new Dice(1));
  const stored = await imported(kind, server, server.fill(20));
  for (const [refreshFromList, requests] of [[true, 4], [false, 20]] as const) {
    server.requests = 0;
    expect(await refresh(await start(kind, server, refreshFromList), stored)).toEqual(stored);
    expect(server.requests).toBe(requests);
  }
}));

test('a list that lacks a property which reads give as null is not used', () => inScratchDirectory(async () => {
  const server = new Server(new Dice(1));
  const things = server.fill(10).map((thing) => Object.assign(thing, { note: null as string | null, status: undefined }));
  const stored = await imported('REST', server, things);
  [things[9].note, server.fault] = ['new', 'abbreviated'];
  const expected = await refresh(await start('REST', server, false), stored);
  expect(expected).not.toEqual(stored);
  expect(await refresh(await start('REST', server, true), stored)).toEqual(expected);
}));

test('a listed object with a mark that its type lacks is read by itself', () => inScratchDirectory(async () => {
  const server = new Server(new Dice(1));
  const stored = await imported('REST', server, server.fill(10));
  server.before = server.things.map((thing, index) => ({ ...thing, archived: index === 9 }));
  server.things.pop();
  server.fault = 'stale';
  expect((await refresh(await start('REST', server, true), stored))[9].state).toBeNull();
}));

test('a write discards what was listed', () => inScratchDirectory(async () => {
  const server = new Server(new Dice(1));
  const stored = await imported('REST', server, server.fill(10));
  const resource = await start('REST', server, true);
  await refresh(resource, stored);
  const prior = stored[9].state!;
  const planned = { ...prior, size: 'large' };
  await each([0], async () => resource.update({ prior, planned, config: planned, plannedAction: 'update' } as never, call));
  expect((await refresh(resource, stored))[9].state).toMatchObject({ size: 'large' });
}));
