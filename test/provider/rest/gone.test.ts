import { Answer, scriptedApi } from './scripted-api';
import { fromPlain } from '../../../provider/core/json-plain';
import { Client } from '../../../provider/rest/client/client';
import { GONE } from '../../../provider/handlers/handler';
import { PRESENCE } from '../../../provider/settings/rest/edits';

const REX: Answer = [200, { id: 7, name: 'rex' }];
const GATEWAY: Answer = [404, '<html><h1>404 Not Found</h1>nginx</html>'];
const NO_ROUTE: Answer = [404, { message: 'no Route matched' }];
const list = { method: 'GET', path: '/pets' };

describe('a 404', () => {
  test.each<Answer[]>([[GATEWAY], [[404, '404 page not found']], [[410, '<Error/>']]])('is not believed as %j', async (answer) => {
    const script = { 'GET /pets/7': [answer], 'DELETE /pets/7': [answer] };
    const { read, remove } = await scriptedApi(script);
    await expect(read()).rejects.toThrow(/may not come from the API[^]*goneText/);
    await expect(remove()).rejects.toThrow('may not come from the API');
    await expect((await scriptedApi(script, { read: undefined })).remove()).rejects.toThrow('may not come from the API');
  });

  test('that is a page does not show that a name is free, or that a parent is gone', async () => {
    const named = await scriptedApi({ 'GET /pets/rex': [GATEWAY] }, { create: { method: 'PUT', path: '/pets/{id}' }, id_property: 'name' });
    await expect(named.create()).rejects.toThrow('may not come from the API');
    expect(named.seen).toEqual(['GET /pets/rex']);

    const path = '/shops/{shop}/pets';
    const listed = await scriptedApi({ 'GET /shops/a/pets': [GATEWAY] }, {
      parents: ['shop'], list: { method: 'GET', path }, read: { method: 'GET', path: `${path}/{id}`, in_list: true },
    });
    await expect(listed.read('a/7')).rejects.toThrow('may not come from the API');
  });

  test('is believed with goneText only if it has that text', async () => {
    const own: Answer = [404, '<p>No such pet</p>'];
    const { read } = await scriptedApi({ 'GET /pets/7': [own, GATEWAY, NO_ROUTE, [404]] }, { gone_text: 'No such pet', list });
    expect(await read()).toBe(GONE);
    for (let round = 0; round < 3; round++) await expect(read()).rejects.toThrow('without the text in goneText');
  });

  test.each<Answer[]>([[NO_ROUTE], [[404]]])('as %j is believed only while the list is there', async (answer) => {
    const { read } = await scriptedApi({ 'GET /pets/7': [answer], 'GET /pets': [answer, [200, []]] }, { list });
    await expect(read()).rejects.toThrow('so does the whole list');
    expect(await read()).toBe(GONE);
  });

  test.each<Answer[]>([[GATEWAY], [NO_ROUTE], [[404]]])('to a delete, as %j, counts only once a read agrees', async (answer) => {
    await expect((await scriptedApi({ 'DELETE /pets/7': [answer], 'GET /pets/7': [REX] })).remove()).rejects.toThrow('still exists');
    const { remove, seen } = await scriptedApi({ 'DELETE /pets/7': [answer], 'GET /pets/7': [[404, {}]] });
    await remove();
    expect(seen).toEqual(['DELETE /pets/7', 'GET /pets/7']);
  });
});

describe('goneStatuses', () => {
  const ABSENT: Answer = [400, { error: 'No such pet' }];
  const REFUSED: Answer = [400, { error: 'Bad version' }];
  const options = { gone_statuses: [400] };

  test('let an object be created, found missing and deleted, and take the place of 404', async () => {
    const { create, read, remove } = await scriptedApi({
      'GET /pets/rex': [ABSENT, [200, { name: 'rex' }]], 'PUT /pets/rex': [[201]],
      'GET /pets/7': [ABSENT], 'DELETE /pets/7': [ABSENT], 'GET /pets/8': [[404]], 'GET /pets/9': [[200, 'null']],
    }, { ...options, create: { method: 'PUT', path: '/pets/{id}' }, id_property: 'name' });
    expect([await create(), await read(), await read('9')]).toEqual(['rex', GONE, GONE]);
    await remove();
    await expect(read('8')).rejects.toThrow('answered 404');
  });

  test('are believed only if the list can be read and lacks the object', async () => {
    const script = { 'GET /pets/7': [REFUSED], 'GET /pets': [REFUSED, [200, [{ id: 7 }]], [200, [{ id: 7 }]], [200, []]] as Answer[] };
    const { read } = await scriptedApi(script, { ...options, list });
    await expect(read()).rejects.toThrow('so does the whole list');
    await expect(read()).rejects.toThrow('the object is in the list');
    expect(await read()).toBe(GONE);
  });

  test('need goneText where a parent\'s list has that status too', async () => {
    const path = '/shops/{shop}/pets';
    const nested = { ...options, parents: ['shop'], list: { method: 'GET', path }, read: { method: 'GET', path: `${path}/{id}` } };
    const script = { 'GET /shops/a/pets/7': [ABSENT, REFUSED], 'GET /shops/a/pets': [REFUSED] };
    await expect((await scriptedApi(script, nested)).read('a/7')).rejects.toThrow(/may have another cause[^]*goneText/);
    const { read } = await scriptedApi(script, { ...nested, gone_text: 'No such' });
    expect(await read('a/7')).toBe(GONE);
    await expect(read('a/7')).rejects.toThrow('without the text in goneText');
  });

  test('do not turn a page, a refused delete or a rate limit into gone', async () => {
    await expect((await scriptedApi({ 'GET /pets/7': [[400, '<html>']] }, options)).read()).rejects.toThrow('may not come from the API');
    const script = { 'DELETE /pets/7': [REFUSED], 'GET /pets/7': [REX] };
    await expect((await scriptedApi(script, options)).remove()).rejects.toThrow('still exists');
    await expect((await scriptedApi(script, { ...options, read: undefined })).remove()).rejects.toThrow('may have another cause');
    const limited = await scriptedApi({ 'GET /pets/7': [[403, {}, { 'retry-after': '3600' }]] }, { gone_statuses: [403] });
    await expect(limited.read()).rejects.toThrow('asks to wait 3600 s');
  });

  test.each([[[]], [[200]], [[401]], [[429]], [[503]], [[400.5]], [400]])('cannot be %j', (statuses) => {
    expect(() => PRESENCE.gone_statuses(fromPlain(statuses), ['gone_statuses'])).toThrow('gone_statuses');
  });
});

test('an empty list can mean gone, and then create adds to no list that has items', async () => {
  const { read, create, seen } = await scriptedApi({
    'GET /pets/rex': [[200, { name: 'rex', tags: ['old'] }]],
    'GET /pets/max': [[200, { name: 'max', tags: [] }]],
    'POST /pets': [[204]],
  }, { id_property: 'name', gone_when: { tags: '[]' } });
  expect([await read('max'), await read('rex')]).toEqual([GONE, expect.objectContaining({ id: 'rex' })]);
  await expect(create()).rejects.toThrow('exists already');
  expect(seen).not.toContain('POST /pets');
  expect(await create({ name: 'max' })).toBe('max');
});

describe('a soft delete', () => {
  const read = async (body: unknown, marks?: Record<string, string>) =>
    (await scriptedApi({ 'GET /pets/7': [[200, body]] }, { gone_when: marks })).read();

  test.each<[object, string, string]>([
    [{ deleted: true }, 'deleted', 'true'], [{ isDeleted: 1 }, 'isDeleted', '1'], [{ status: 'DELETED' }, 'status', 'DELETED'],
    [{ meta: { trashed: true } }, 'meta.trashed', 'true'], [{ deleted_at: '2026-01-02T03:04:05Z' }, 'deleted_at', '*'],
  ])('with %j is an error until goneWhen says what it means', async (body, path, value) => {
    await expect(read(body)).rejects.toThrow(`to { "${path}": ${value === 'true' ? value : `"${value}"`} }`);
    await expect(read(body, { misspelt: value })).rejects.toThrow('may have been deleted');
    expect(await read(body, { [path]: value })).toBe(GONE);
    expect(await read(body, {})).toMatchObject({ id: '7' });
  });

  test.each<[unknown, Record<string, string> | undefined, boolean]>([
    ['null', undefined, true],
    [{ deleted: false, deleted_at: null, removedAt: '0001-01-01T00:00:00Z', status: 'active', deletedFiles: 1 }, undefined, false],
    [{ deleted: false }, { deleted: 'true' }, false],
    [{ deleted_at: null }, { deleted_at: '*' }, false],
    [{ deleted_at: '0001-01-01T00:00:00Z' }, { deleted_at: '*' }, false],
    [{ removed: true, state: 'live' }, { state: 'gone' }, false],
    [{ meta: { state: 'gone' }, size: 0 }, { 'meta.state': 'gone', 'size': '0' }, true],
    [{ meta: { state: 'gone' }, size: 1 }, { 'meta.state': 'gone', 'size': '0' }, false],
  ])('a read of %j with goneWhen %j is gone: %s', async (body, marks, isGone) => {
    expect(await read(body, marks) === GONE).toBe(isGone);
  });

  test('is not seen in a flag that the user sets', async () => {
    const { lifecycle } = await scriptedApi({ 'GET /pets/7': [[200, { trashed: true }]] });
    expect(await lifecycle.read({ id: '7', desired: fromPlain({ trashed: true }) })).toMatchObject({ trashed: true });
  });
});

test.each<Record<string, string>>([
  { 'retry-after': '0' }, { 'x-ratelimit-remaining': '0' }, { 'x-rate-limit-remaining': '0.0', 'x-rate-limit-reset': '0.01' },
])('a 403 with %j waits', async (headers) => {
  const { create, seen } = await scriptedApi({ 'POST /pets': [[403, {}, headers], [403, {}]] });
  await expect(create()).rejects.toThrow('Check the credentials');
  expect(seen).toEqual(['POST /pets', 'POST /pets']);
});

test.each([[true, '7', 17], [false, 'refused', 14]])('others are served: %s; a create with 16 429s is %s', async (isBusy, end, posts) => {
  const refusals = Array<Answer>(16).fill([429, {}, { 'retry-after': '0' }]);
  const { create, read, seen } = await scriptedApi({ 'POST /pets': [...refusals, REX], 'GET /pets/7': [REX] });
  const wait = jest.spyOn(Client.prototype, 'wait').mockImplementation(async () => void (isBusy && await read()));
  expect(await create().catch(() => 'refused').finally(() => wait.mockRestore())).toBe(end);
  expect(seen.filter((line) => line === 'POST /pets')).toHaveLength(posts);
});
