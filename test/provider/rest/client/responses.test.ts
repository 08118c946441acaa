import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { Answer, directory, pets, serve, TOKEN } from './support';
import { send } from '../../../../provider/rest/client/send';
import { readOpenApi } from '../../../../provider/rest/spec/read';

const PET = '{"id":7}';
const to = (status: number, location: string): Answer => [status, '', { location }];

test.each<[string, (text: string) => Buffer]>([
  ['gzip', gzipSync], ['X-GZip', gzipSync], ['deflate', deflateSync], ['deflate', deflateRawSync], ['br', brotliCompressSync],
  ['gzip, br', (text) => brotliCompressSync(gzipSync(text))],
])('%s is undone, within the limit', async (encoding, compress) => {
  const bodies = [compress('x'.repeat(500)), '', compress('x'.repeat(501)), compress(PET).subarray(0, -3)];
  const { url } = await serve(bodies.map((body) => [200, body, { 'content-encoding': encoding }]));
  const get = () => send({ method: 'GET', url: new URL(url), headers: {} }, { signal: new AbortController().signal, maxBytes: 500 });
  expect([`${(await get()).body}`, `${(await get()).body}`]).toEqual(['x'.repeat(500), '']);
  await expect(get()).rejects.toThrow('over the limit');
  await expect(get()).rejects.toThrow(/not valid \S+ data/);
});

test.each([
  ['ISO-8859-1', Buffer.from([0xe9]), 'é'], ['"windows-1252"', Buffer.from([0x80]), '€'], ['Shift_JIS', Buffer.from([0x82, 0xa0]), 'あ'],
  ['ISO-8859-1', Buffer.from('é'), 'Ã©'],
])('the charset %s is read', async (charset, bytes, id) => {
  const body = Buffer.concat([Buffer.from('{"id":"'), bytes, Buffer.from('"}')]);
  const { url } = await serve([[200, body, { 'content-type': `application/json; charset=${charset}` }]]);
  expect(await pets(url).create()).toBe(id);
});

test.each([
  ['UTF-8', Buffer.from('\ufeff{"id":"é"}')],
  ['UTF-16LE', Buffer.from('\ufeff{"id":"é"}', 'utf16le')],
  ['UTF-16BE', Buffer.from('\ufeff{"id":"é"}', 'utf16le').swap16()],
])('a byte-order mark for %s overrides the declared charset', async (_, body) => {
  const { url } = await serve([[200, body, { 'content-type': 'application/json; charset=ISO-8859-1' }]]);
  expect(await pets(url).create()).toBe('é');
});

test('bytes that are not text are an error', async () => {
  await expect(pets((await serve([[200, Buffer.from([0x22, 0xe9, 0x22])]])).url).read()).rejects.toThrow('cannot be read as UTF-8');
});

test('a 201 whose body is cut still gives its Location', async () => {
  const { url } = await serve([(_, response) => {
    response.writeHead(201, { 'location': '/pets/7', 'content-length': 99 }).write('{', () => response.destroy());
  }]);
  expect(await pets(url).create()).toBe('7');
});

test.each([
  [['application/hal+json'], 'application/hal+json'],
  [['application/xml', 'application/vnd.api+json; version=2'], 'application/vnd.api+json; version=2'],
  [['application/hal+json', 'application/json'], 'application/json'],
  [['*/*'], 'application/json'],
])('a spec that offers %j is asked for %s, unless the user says otherwise', async (types, expected) => {
  const schema = { type: 'object', properties: { id: { type: 'string' } } };
  const openApi = { responses: { 200: { content: Object.fromEntries(types.map((type) => [type, { schema }])) } } };
  const swagger = { produces: types, responses: { 200: { schema } } };
  const api = await serve([[200, PET]]);
  for (const [version, operation] of [[{ openapi: '3.0.0' }, openApi], [{ swagger: '2.0' }, swagger]]) {
    const file = join(directory, `${api.port}-${api.requests.length}.json`);
    const paths = { '/pets': { post: operation }, '/pets/{id}': { get: operation, delete: {} } };
    writeFileSync(file, JSON.stringify({ ...version, paths }));
    const { accept } = readOpenApi(file, { path: '/pets' }).http;
    await pets(api.url, { accept }).read();
    await pets(api.url, { accept, headers: { Accept: 'mine' } }).read();
  }
  expect(api.requests.map(({ headers }) => headers.accept)).toEqual([expected, 'mine', expected, 'mine']);
});

describe('redirects', () => {
  test('a 303 after an update is read, and the update is sent once', async () => {
    const api = await serve([to(303, '/pets/7'), [429], [200, PET]]);
    await pets(api.url).update();
    expect(api.seen()).toEqual(['PATCH /pets/7', 'GET /pets/7', 'GET /pets/7']);
  });

  test('a 303 after a delete is confirmed by reading the object', async () => {
    const api = await serve([to(303, '/pets'), [200, '[]'], [200, PET], [404]]);
    await pets(api.url).remove();
    expect(api.seen()).toEqual(['DELETE /pets/7', 'GET /pets', 'GET /pets/7', 'GET /pets/7']);
  });

  test.each<[number, Answer]>([
    [301, [200, PET]], [302, [200, PET]], [303, [200, 'Sign in', { 'content-type': 'text/html' }]], [303, [404]],
  ])('a %d that leads to %j does not make a change a success', async (status, next) => {
    for (const change of ['update', 'remove'] as const) {
      const { url } = await serve([to(status, '/other'), next, [200, PET]]);
      await expect(pets(url)[change]()).rejects.toThrow(`answered ${status}`);
    }
  });

  test('a 303 after create does not give the ID of something else', async () => {
    const { url } = await serve([to(303, '/owners/1'), [200, '{"id":1}']]);
    await expect(pets(url).create()).rejects.toThrow('may have taken effect');
  });

  test('credentials do not come back from another origin, and the 404 that follows is not gone', async () => {
    const answers: Answer[] = [];
    const api = await serve(answers);
    const away = await serve([to(302, `${api.url}/back`)]);
    answers.push(to(302, away.url), [404]);
    await expect(pets(api.url).read()).rejects.toThrow('another origin');
    expect([...api.requests, ...away.requests].map(({ headers }) => headers['x-key'])).toEqual([TOKEN, undefined, undefined]);
  });

  test('they stop after ten requests, and at another scheme', async () => {
    const api = await serve([to(302, '/again')]);
    await expect(pets(api.url).read()).rejects.toThrow('redirected 10 times');
    expect(api.requests).toHaveLength(10);
    await expect(pets((await serve([to(302, 'file:///none')])).url).read()).rejects.toThrow('not followed');
  });
});
