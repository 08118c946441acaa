import * as fs from 'node:fs';
import { Script, scriptedApi } from './scripted-api';
import { OpenApiSelection } from '../../../provider/settings/rest/spec';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { GONE } from '../../../provider/handlers/handler';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { object, text } from '../../support/schemas';
import { here } from '../process/support';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const integer = { type: 'integer' };
const PET = object({ id: integer, name: text, note: text, revision: integer });

let count = 0;
function apiOf(script: Script, patch: object = {}, selection: Partial<OpenApiSelection> = {}, read: object = {}) {
  const file = here(`edits-${count++}.json`);
  const requestBody = content(object({ name: text, note: text }));
  const item = { get: { responses: { 200: { ...content(PET), ...read } } }, delete: {}, patch: { requestBody, ...patch } };
  fs.writeFileSync(file, JSON.stringify({ openapi: '3.0.3', paths: { '/pets': { post: { requestBody } }, '/pets/{id}': item } }));
  return scriptedApi(script, readOpenApi(file, { path: '/pets', ...selection }).http);
}

const requiring = (properties: object) =>
  ({ requestBody: content({ type: 'object', properties: { name: text, ...properties }, required: Object.keys(properties) }) });

test('fields that update requires come from the latest read, with their types', async () => {
  const script: Script = { 'GET /pets/7': [[200, { id: 7, revision: 3, note: 'n' }]], 'PATCH /pets/7': [[204]] };
  const { update, requests } = await apiOf(script, requiring({ id: integer, revision: { ...integer, readOnly: true } }));
  await update();
  expect(JSON.parse(requests[1].body)).toEqual({ name: 'max', id: 7, revision: 3 });
});

test('a mask is never sent back', async () => {
  const { update, seen } = await apiOf({ 'GET /pets/7': [[200, { note: 'sk-****78' }]] }, requiring({ note: text }));
  await expect(update()).rejects.toThrow('Update requires note, and read gives it only masked');
  expect(seen).toEqual(['GET /pets/7']);
});

test.each([[{}, { name: 'max' }], [requiring({ note: text }), { name: 'max', note: 'n' }]])(
  'a PATCH has a kept property only if the spec requires it (%#)', async (patch, body) => {
    const { lifecycle, requests } = await apiOf({ 'PATCH /pets/7': [[204]] }, patch);
    const [desired, previous] = [{ name: 'max', note: 'n' }, { note: 'n' }].map(fromPlain);
    await lifecycle.change('update', { id: '7', desired, previous, kept: ['note'] });
    expect(requests.map((request) => JSON.parse(request.body))).toEqual([body]);
  });

describe('If-Match', () => {
  const DECLARED = { parameters: [{ in: 'header', name: 'If-Match' }] };
  const OFFERED = { headers: { ETag: {} } };

  test.each<[string, object, object, string, number[], (string | undefined)[]]>([
    ['is sent where it is declared', DECLARED, {}, 'W/"1"', [204], ['W/"1"']],
    ['is sent where read offers a tag', {}, OFFERED, '"1"', [204], ['"1"']],
    ['takes no weak tag unasked', {}, OFFERED, 'W/"1"', [204], [undefined]],
    ['is made strong if a proxy has weakened it', DECLARED, {}, 'W/"1"', [412, 204], ['W/"1"', '"1"']],
    ['is sent after a 428', {}, {}, '"1"', [428, 204], [undefined, '"1"']],
    ['is dropped where tags serve only for caching', {}, OFFERED, '"1"', [400, 204], ['"1"', undefined]],
  ])('%s', async (_, patch, read, etag, statuses, tags) => {
    const script: Script = { 'GET /pets/7': [[200, {}, { etag }]], 'PATCH /pets/7': statuses.map((status) => [status]) };
    const { update, requests } = await apiOf(script, patch, {}, read);
    await update();
    expect(requests.filter(({ body }) => body).map(({ headers }) => headers['if-match'])).toEqual(tags);
  });

  test.each(['W/"1"', '"1-gzip"'])('has the tag that compression would turn into %s', async (altered) => {
    const { update, requests } = await apiOf({
      'GET /pets/7': [(response) => {
        response.writeHead(200, { etag: /gzip/.test(String(response.req.headers['accept-encoding'])) ? altered : '"1"' }).end('{}');
      }],
      'PATCH /pets/7': [[204]],
    }, DECLARED);
    await update();
    expect(requests.filter(({ body }) => body).map(({ headers }) => headers['if-match'])).toEqual(['"1"']);
  });

  test('keeps another writer\'s change', async () => {
    const script: Script = { 'GET /pets/7': [[200, {}, { etag: '"1"' }], [200, {}, { etag: '"2"' }]], 'PATCH /pets/7': [[412], [204]] };
    await expect((await apiOf(script, {}, {}, OFFERED)).update()).rejects.toThrow('changed between the read and the update');
  });
});

test.each([[undefined, 2], [0, 1]])('with a limit of %s seconds, a new object is read %d times', async (seconds, reads) => {
  const { lifecycle, seen } = await apiOf({ 'GET /pets/7': [[404], [200, {}]] }, {}, { read_after_create_seconds: seconds });
  const found = await lifecycle.read({ id: '7', desired: fromPlain({}), isNew: true });
  expect([found === GONE, seen.length]).toEqual([reads === 1, reads]);
});

describe('a change of the ID', () => {
  const renaming = (script: Script) => scriptedApi(script, { id_property: 'name', movable: ['id'] });

  test('follows the name that the server gives', async () => {
    const { update } = await renaming({
      'GET /pets/Max': [[404]], 'PATCH /pets/rex': [[200, { name: 'max' }]], 'GET /pets/max': [[200, { name: 'max' }]],
    });
    expect(toPlain(await update({ name: 'Max' }, 'rex') ?? null)).toEqual({ id: 'max' });
  });

  test('is not sent if the name is taken', async () => {
    const { update } = await renaming({ 'GET /pets/max': [[200, { name: 'max' }]], 'GET /pets/rex': [[200, { name: 'rex' }]] });
    await expect(update({ name: 'max' }, 'rex')).rejects.toThrow('exists already');
  });

  test.each([[{ name: 'rex' }], [undefined]])('fails if the server ignores it (%j)', async (answer) => {
    const { update } = await renaming({ 'GET /pets/max': [[404]], 'PATCH /pets/rex': [[200, answer]] });
    await expect(update({ name: 'max' }, 'rex')).rejects.toThrow('not found under its new ID');
  });

  test('never takes over the object of another parent', async () => {
    const path = '/{home}/pets/{id}';
    const { update, seen } = await scriptedApi({ 'GET /a/pets/7': [[200, { name: 'rex' }]], 'GET /b/pets/7': [[200, { name: 'bo' }]] }, {
      parents: ['home'], movable: ['home'], read: { method: 'GET', path }, update: { method: 'PATCH', path, fields: ['name'] },
    });
    await expect(update({ home: 'b', name: 'rex' }, 'a/7')).rejects.toThrow('Another object has its ID under the new home');
    expect(seen).toEqual(['GET /a/pets/7', 'GET /b/pets/7']);
  });
});
