import * as fs from 'node:fs';
import { scriptedApi } from './scripted-api';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { object, text } from '../../support/schemas';
import { here } from '../process/support';

const FORM = 'application/x-www-form-urlencoded';
const PATCH = 'application/json-patch+json';
const list = { type: 'array', items: text };
const takes = (type: string, schema: object, encoding?: object) => ({ requestBody: { content: { [type]: { schema, encoding } } } });
const NAMED = takes('application/json', object({ name: text }));

let count = 0;
function apiOf(post: object, patch?: object, version: object = { openapi: '3.0.3' }) {
  const file = here(`bodies-${count++}.json`);
  fs.writeFileSync(file, JSON.stringify({ ...version, paths: { '/pets': { post }, '/pets/{id}': { get: {}, delete: {}, patch } } }));
  return scriptedApi({ 'POST /pets': [[201, { id: 7 }]], 'PATCH /pets/7': [[204]] }, readOpenApi(file, { path: '/pets' }).http);
}

test('an ID that the user chooses is sent', async () => {
  const { create, requests } = await apiOf(takes('application/json', object({ id: text, name: text })));
  await create({ apiId: '7', name: 'rex' });
  expect(requests.map(({ body }) => JSON.parse(body))).toEqual([{ id: '7', name: 'rex' }]);
});

test.each([[['application/json', PATCH], PATCH], [['application/json'], 'application/json']])(
  'a list of operations that is offered as %j is a JSON Patch', async (offered, sent) => {
    const schema = { type: 'array', items: object({ op: text, path: text }) };
    const content = Object.fromEntries(offered.map((type) => [type, { schema }]));
    const swagger = { consumes: offered, parameters: [{ in: 'body', schema }] };
    for (const { update, requests } of [await apiOf(NAMED, { requestBody: { content } }), await apiOf(NAMED, swagger)]) {
      await update();
      expect(requests).toMatchObject([{ headers: { 'content-type': sent }, body: '[{"op":"add","path":"/name","value":"max"}]' }]);
    }
  });

test('an update that takes another list is refused, and nothing is sent', async () => {
  const { update, seen } = await apiOf(NAMED, takes('application/json', list));
  await expect(update()).rejects.toThrow(/not a JSON Patch[^]*updateOperation/);
  expect(seen).toEqual([]);
});

test.each<[object | undefined, unknown, string]>([
  [undefined, ['a', 'b'], 'v=a&v=b'],
  [undefined, { a: 'b' }, 'v={"a":"b"}'],
  [{ explode: false }, ['a', 'b'], 'v=a,b'],
  [{ explode: false }, { a: 'b' }, 'v=a,b'],
  [{ style: 'form' }, { a: 'b' }, 'a=b'],
  [{ style: 'spaceDelimited' }, ['a', 'b'], 'v=a+b'],
  [{ style: 'pipeDelimited' }, ['a', 'b'], 'v=a|b'],
  [{ style: 'deepObject', explode: true }, { a: ['b'] }, 'v[a][0]=b'],
  [{ contentType: 'application/json' }, ['a'], 'v=["a"]'],
])('a form with the encoding %j writes %j as %s', async (encoding, v, body) => {
  const { create, requests } = await apiOf(takes(FORM, object({ v: {} }), { v: encoding }));
  await create({ v });
  expect(decodeURIComponent(requests[0].body)).toBe(body);
});

test.each([[undefined, 'v=a,b'], ['ssv', 'v=a+b'], ['tsv', 'v=a\tb'], ['pipes', 'v=a|b'], ['multi', 'v=a&v=b']])(
  'the collectionFormat %s writes %j', async (collectionFormat, body) => {
    const parameters = [{ in: 'formData', name: 'v', ...list, collectionFormat }];
    const { create, requests } = await apiOf({ parameters }, undefined, { swagger: '2.0' });
    await create({ v: ['a', 'b'] });
    expect(decodeURIComponent(requests[0].body)).toBe(body);
  });

test.each([
  takes('multipart/form-data', object({ tags: list, file: { ...text, format: 'binary' } })),
  {
    consumes: ['multipart/form-data'],
    parameters: [{ in: 'formData', name: 'tags', ...list, collectionFormat: 'multi' }, { in: 'formData', name: 'file', type: 'file' }],
  },
])('a multipart body can be parsed by another implementation (%#)', async (post) => {
  const { create, requests } = await apiOf(post);
  await create({ tags: ['é', '--\r\n'], file: 'text' });
  const [{ body, headers }] = requests;
  const form = await new Response(body, { headers: { 'content-type': headers['content-type']! } }).formData();
  expect([form.getAll('tags'), await (form.get('file') as Blob).text()]).toEqual([['é', '--\r\n'], 'text']);
});

test.each([['Idempotency-Key', 'k'], ['Request-Id', undefined]])('a create that declares the header %s sends %s', async (name, sent) => {
  const { lifecycle, requests } = await apiOf({ ...NAMED, parameters: [{ in: 'header', name }] });
  await lifecycle.change('create', { desired: { name: 'rex' }, idempotencyKey: 'k' });
  expect(requests[0].headers[name.toLowerCase()]).toBe(sent);
});
