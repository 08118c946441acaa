import * as fs from 'node:fs';
import { Answer, Script, scriptedApi, scriptedServer } from './scripted-api';
import { fromPlain } from '../../../provider/core/json-plain';
import { JsonObject } from '../../../provider/core/json';
import { list } from '../../../provider/engine/optional-methods';
import { GONE } from '../../../provider/handlers/handler';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { readPaging } from '../../../provider/settings/rest/lists';
import { object, text } from '../../support/schemas';
import { here } from '../process/support';

const gives = (schema: object) => ({ responses: { 200: { content: { 'application/json': { schema } } } } });
const PETS = { type: 'array', items: object({ name: text }) };
const pets = (names: string) => [...names].map((name) => ({ name }));
const ok = (body: unknown, headers?: Record<string, string>): Answer[] => [[200, body, headers]];

let count = 0;
/** Pets that are named by the user, and have no GET of their own. */
function typeOf(parameters: (string | object)[] = [], schema: object = PETS, selection: object = {}, path = '/pets') {
  const file = here(`lists-${count++}.json`);
  const get = { ...gives(schema), parameters: parameters.map((it) => ({ in: 'query', ...typeof it === 'string' ? { name: it } : it })) };
  const paths = { [path]: { get }, [`${path}/{petName}`]: { put: {}, delete: {} } };
  fs.writeFileSync(file, JSON.stringify({ openapi: '3.0.3', paths }));
  return readOpenApi(file, { path, ...selection });
}

async function apiOf(script: Script, ...spec: Parameters<typeof typeOf>) {
  const api = await scriptedApi(script, typeOf(...spec).http);
  return { ...api, ids: async (filter = {}) => (await list(api.lifecycle, fromPlain(filter) as JsonObject)).map(({ id }) => id).join('') };
}

test.each<[string, (string | object)[], Script]>([
  ['a Link header', ['page'], {
    '': ok(pets('ab'), { link: '</pets?page=9>; rel="last", </pets?page=2>; title="a, b"; rel="next"' }), '?page=2': ok(pets('c')),
  }],
  ['a Link header with a space before its comma', [], {
    '': ok(pets('ab'), { link: '</pets?p=0>; rel="prev" , </pets?p=2>; rel="next"' }), '?p=2': ok(pets('c')),
  }],
  ['a link from a server that mistakes its address', [], {
    '': ok(pets('ab'), { link: '<http://127.0.0.1:1/pets?p=2>; rel=next' }), '?p=2': ok(pets('c')),
  }],
  ['a URL in a header', [], { '': ok(pets('ab'), { 'next-page': '/pets?t=x' }), '?t=x': ok(pets('c')) }],
  ['a URL in the body', [], { '': ok({ data: pets('ab'), _links: { next: { href: '?t=x' } } }), '?t=x': ok({ data: pets('c') }) }],
  ['a cursor', ['pageToken'], {
    '': ok({ pets: pets('ab'), nextPageToken: '/x&' }),
    '?pageToken=%2Fx%26': ok({ pets: [], nextPageToken: 'y' }),
    '?pageToken=y': ok({ pets: pets('c'), nextPageToken: '' }),
  }],
  ['the last ID', ['starting_after'], {
    '': ok({ data: pets('ab'), has_more: true }), '?starting_after=b': ok({ data: pets('c'), has_more: false }),
  }],
  ['pages from 1', ['page'], { '': ok(pets('ab')), '?page=1': ok(pets('ab')), '?page=2': ok(pets('c')), '?page=3': ok([]) }],
  ['pages from 0', ['page'], { '': ok(pets('ab')), '?page=1': ok(pets('c')), '?page=2': ok('null') }],
  ['pages and a total', [{ name: 'page', schema: { default: 1 } }], {
    '': ok(pets('ab'), { 'x-total-count': '3' }), '?page=2': ok(pets('bc'), { 'x-total-count': '3' }),
  }],
  ['first and max', ['first', 'max'], { '': ok(pets('ab')), '?first=2': ok(pets('c')), '?first=3': ok([]) }],
  ['start and limit', [{ name: 'start', schema: { type: 'number' } }, 'limit'], {
    '': ok(pets('ab')), '?start=2': ok(pets('c')), '?start=3': ok([]),
  }],
  ['an index from 1', [{ name: 'startIndex', schema: { default: 1 } }], {
    '': ok(pets('ab')), '?startIndex=3': ok(pets('c')), '?startIndex=4': ok([]),
  }],
  ['an index that turns out to count from 1', ['startIndex'], {
    '': ok(pets('a')),
    '?startIndex=1': ok(pets('a')),
    '?startIndex=2': ok(pets('b')),
    '?startIndex=3': ok(pets('c')),
    '?startIndex=4': ok([]),
  }],
  ['offsets', ['offset'], { '': ok(pets('ab')), '?offset=2': ok(pets('c')), '?offset=3': ok([]) }],
])('a list is followed by %s', async (_, parameters, pages) => {
  const script = Object.fromEntries(Object.entries(pages).map(([query, answers]) => [`GET /pets${query}`, answers]));
  const { ids, seen, read } = await apiOf(script, parameters);
  expect(await ids()).toBe('abc');
  expect(seen).toEqual(Object.keys(script));
  expect([await read('c'), await read('d')]).toEqual([expect.objectContaining({ id: 'c', name: 'c' }), GONE]);
});

test.each<[object, Script]>([
  [{ offset: 'o', first: 1 }, { '': ok(pets('ab')), '?o=3': ok(pets('c')), '?o=4': ok([]) }],
  [{ page: 'p', first: 1 }, { '': ok(pets('ab')), '?p=2': ok(pets('c')), '?p=3': ok([]) }],
  [{ after: 'a' }, { '': ok(pets('ab')), '?a=b': ok(pets('c')), '?a=c': ok([]) }],
  [{ cursor: 'c', next: 'at.resume' }, { '': ok({ data: pets('ab'), at: { resume: 7 } }), '?c=7': ok({ data: pets('c') }) }],
  [{ cursor: 'bookmark' }, { '': ok({ data: pets('ab'), bookmark: 'x' }), '?bookmark=x': ok({ data: pets('c') }) }],
  [{ next: 'onward' }, { '': ok({ data: pets('ab'), onward: '/pets?x=1' }), '?x=1': ok({ data: pets('c') }) }],
  [{ limit: 'n' }, { '': ok(pets('abc')), '?n=4': ok(pets('abc')) }],
  [{}, { '': ok(pets('abc')) }],
])('paging %j takes the place of the spec\'s parameters', async (paging, pages) => {
  const script = Object.fromEntries(Object.entries(pages).map(([query, answers]) => [`GET /pets${query}`, answers]));
  const { ids, seen } = await apiOf(script, ['page'], PETS, { paging });
  expect([await ids(), seen]).toEqual(['abc', Object.keys(script)]);
});

test('paging that cannot work is refused', () => {
  for (const paging of [{ page: 'p', offset: 'o' }, { first: 1 }, { page: 'p', first: 2 }, { ofset: 'o' }, { next: '[' }]) {
    expect(() => readPaging(fromPlain(paging), ['paging'])).toThrow('Invalid paging');
  }
  expect(() => typeOf([], PETS, { paging: {}, read_operation: 'none', list_operation: 'none' })).toThrow('has paging, but no list');
});

test('a link to the next page is used as it is given', async () => {
  const script = { 'GET /pets?kind=cat': ok({ data: pets('a'), next: '/pets?t=a%20b' }), 'GET /pets?t=a%20b': ok(pets('b')) };
  const { lifecycle } = await scriptedApi(script, { ...typeOf().http, ...{ query: { kind: 'cat' } } });
  expect(await list(lifecycle, {})).toHaveLength(2);
});

test('the array is found within an envelope, and may be left out when it is empty', async () => {
  const schema = object({ errors: PETS, result: object({ pets: PETS, owners: PETS }) });
  const { ids } = await apiOf({ 'GET /pets': [[200, { result: { owners: pets('x'), pets: pets('a') } }], [200, {}]] }, [], schema);
  expect([await ids(), await ids()]).toEqual(['a', '']);
});

test.each<[string, (string | object)[], Script, RegExp]>([
  ['repeats a page', [{ name: 'offset', default: 0 }], { 'GET /pets': ok(pets('a')), 'GET /pets?offset=1': ok(pets('a')) }, /repeats/],
  ['has more and no way to it', [], { 'GET /pets': ok({ data: pets('a'), next_cursor: 'x' }) }, /has more objects/],
  ['counts more', ['offset'], { 'GET /pets': ok(pets('a')), 'GET /pets?offset=1': ok({ data: [], total: 2 }) }, /counts 2 objects/],
  ['fills its only page', [{ name: 'limit', default: 1 }], { 'GET /pets': ok(pets('a')) }, /only page is full/],
  ['says that its only page is full', [], { 'GET /pets': ok({ data: pets('a'), limit: 1 }) }, /only page is full[^]*paging/],
  ['has a larger page', ['limit'], { 'GET /pets': ok(pets('a')), 'GET /pets?limit=2': ok(pets('ab')) }, /only page is full/],
  ['refuses a larger page', ['limit'], { 'GET /pets': ok(pets('a')) }, /asked for a larger page/],
  ['loses a page', ['offset'], { 'GET /pets': ok(pets('a')), 'GET /pets?offset=1': [[404]] }, /answered 404/],
  ['is missing', [], { 'GET /pets': [[404]] }, /answered 404/],
  ['is an error', [], { 'GET /pets': ok({ ok: false, data: [] }) }, /holds no list/],
  ['has no IDs', [], { 'GET /pets': ok([{ title: 'z' }]) }, /has no "name"/],
])('an object is not gone from a list that %s', async (_, parameters, script, error) => {
  await expect((await apiOf(script, parameters)).read('z')).rejects.toThrow(error);
});

test('a list that never ends stops at the limit', async () => {
  let page = 0;
  const script = new Proxy<Script>({}, { get: () => ok({ data: [{ name: `n${++page}` }], next: `?p=${page}` }) });
  await expect((await apiOf(script)).ids()).rejects.toThrow(/not ended after 1000 pages/);
  expect(page).toBe(1000);
});

test.each(['pets?p=2; rel=next', '</a>; crossorigin, </pets?p=2>; rel=next'])('the Link header %s is an error', async (link) => {
  await expect((await apiOf({ 'GET /pets': ok(pets('a'), { link }) })).read('z')).rejects.toThrow(/Link header .* cannot be read/);
});

test('a next page at another origin is not asked for', async () => {
  const other = await scriptedServer({});
  const { read } = await apiOf({ 'GET /pets': ok(pets('a'), { link: `<${other.url}/more>; rel="next"` }) });
  await expect(read('z')).rejects.toThrow(/another origin/);
  expect(other.seen).toEqual([]);
});

test('an object that a delete moves to an earlier page is not gone', async () => {
  const { read } = await apiOf({
    'GET /pets': [[200, pets('ab')], [200, pets('bc')]], 'GET /pets?offset=2': ok(pets('d')), 'GET /pets?offset=3': ok([]),
  }, ['offset']);
  expect(await read('c')).toMatchObject({ id: 'c' });
});

test('a name in another case is the same object, unless the server tells such names apart', async () => {
  const { read } = await apiOf({ 'GET /pets': ok([{ name: 'REX' }, { name: 'Max' }, { name: 'MAX' }]) });
  expect([await read('rex'), await read('max')]).toEqual([{ id: 'rex', petName: 'rex', name: 'rex' }, GONE]);
});

test('parents come from the filter, and their objects go with them', async () => {
  const script: Script = { 'GET /homes/h/pets': ok(pets('a')), 'GET /homes/x/pets': [[404]] };
  const { ids, read } = await apiOf(script, [], PETS, {}, '/homes/{home}/pets');
  expect([await ids({ home: 'h' }), await read('x/a')]).toEqual(['h/a', GONE]);
  await expect(ids()).rejects.toThrow(/needs a value for home[^]*filter/);
});

test('the name that fills the ID is a key, and the options can leave the list out', () => {
  expect(typeOf().schema.properties).toMatchObject({ petName: { 'x-key': true } });
  expect(typeOf([], PETS, { read_operation: 'GET /pets' }).http.read).toMatchObject({ in_list: true });
  expect(typeOf([], PETS, { read_operation: 'none' }).http).toMatchObject({ read: undefined, list: { path: '/pets' } });
  expect(typeOf([], PETS, { read_operation: 'none', list_operation: 'none' }).http.list).toBeUndefined();
  expect(() => typeOf([], PETS, { list_operation: 'GET /cats' })).toThrow(/no GET operation/);
});
