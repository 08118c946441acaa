import { createServer, IncomingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';
import { HttpSpec } from '../../../provider/settings/rest/spec';
import { parseJson } from '../../../provider/core/json-parse';
import { fromPlain } from '../../../provider/core/json-plain';
import { writeJson } from '../../../provider/core/json-write';
import { Settings } from '../../../provider/settings/settings';
import { GONE } from '../../../provider/handlers/handler';
import { OBJECT } from '../../../provider/engine/kinds';
import { openLifecycle } from '../../../provider/engine/open';
import { listen } from '../../support/loopback';
import { heldTimeLimit } from '../../support/time-limit';
import { Answer, servers } from './scripted-api';

const TOKEN = 'very-secret-token';

/** Gives the answers in turn, and the last one ever after. */
async function serve(answers: Answer[]) {
  const seen: string[] = [];
  const headers: IncomingHttpHeaders[] = [];
  const server = createServer(async (request, response) => {
    seen.push(`${request.method} ${request.url} ${await text(request)}`.trim());
    headers.push(request.headers);
    const answer = answers[Math.min(seen.length, answers.length) - 1];
    if (typeof answer === 'function') return answer(response);
    return response.writeHead(answer[0], answer[2]).end(typeof answer[1] === 'object' ? JSON.stringify(answer[1]) : answer[1]);
  });
  servers.push(server);
  return { seen, headers, url: `http://127.0.0.1:${await listen(server)}` };
}

async function api(answers: Answer[], spec: Partial<HttpSpec> = {}, settings: Settings = {}, signal = new AbortController().signal) {
  const server = await serve(answers);
  const http = {
    base_url: server.url,
    secret_headers: { 'X-Key': { provider: 'key' } },
    create: { method: 'POST', path: '/pets', fields: ['name'] },
    read: { method: 'GET', path: '/pets/{id}' },
    update: { method: 'PATCH', path: '/pets/{id}', fields: ['name', 'tags'] },
    delete: { method: 'DELETE', path: '/pets/{id}' },
    ...spec,
  };
  const runner = { signal, log: () => undefined, provider: { secrets: { key: TOKEN } } };
  const lifecycle = openLifecycle({ settings: { ...settings, handler: { http } }, kind: OBJECT, typeName: 'pet' }, runner);
  const desired = fromPlain({ name: 'rex' });
  return {
    ...server,
    lifecycle,
    create: async (value = desired) => (await lifecycle.change('create', { desired: value }))?.id,
    read: (id = '7') => lifecycle.read({ id, desired }),
    remove: (id = '7') => lifecycle.delete({ id, desired }),
  };
}

const POST = 'POST /pets {"name":"rex"}';

test.concurrent.each<[string, Answer[], Partial<HttpSpec>?]>([
  ['the body', [[201, { id: 7 }]]],
  ['a wrapped body', [[201, { data: { id: 7 } }]], { response_key: 'data' }],
  ['another property', [[201, { id: 1, slug: '7' }]], { id_property: 'slug' }],
  ['Location', [[201, 'Created', { location: '/v2/pets/7' }]]],
  ['a 303', [[303, '', { location: '/pets/7' }]]],
  ['a 202 that points at the object', [[202, '', { location: '/pets/7' }], [404], [200, {}]]],
  ['a job that redirects', [[202, { id: 'j' }, { location: '/jobs/j' }], [202], [303, '', { location: '/pets/7' }], [200, {}]]],
  ['a job with a status', [
    [202, '', { 'operation-location': '/jobs/j' }], [200, { status: 'InProgress' }], [200, { id: 'j', resourceLocation: '/pets/7' }],
    [200, {}],
  ]],
  ['a POST that was turned away', [[429], [503, '', { 'retry-after': '0' }], [201, { id: 7 }]]],
])('create takes the ID from %s', async (_, answers, spec = {}) => {
  const { create, seen } = await api(answers, spec);
  expect(await create()).toBe('7');
  expect(seen).toHaveLength(answers.length);
});

test.concurrent.each<[string, Answer?]>([
  ['500', [500]], ['a bare 503', [503]], ['a cut connection', (response) => response.destroy()], ['silence', undefined],
  ['no ID', [201, {}]],
])('a POST is not sent again after %s', async (_, answer) => {
  const limit = heldTimeLimit();
  const { create, seen } = await api([answer ?? limit.expire], {}, { retries: 2, timeout_seconds: limit.seconds });
  await expect(create()).rejects.toThrow('may have taken effect');
  expect(seen).toEqual([POST]);
});

test.concurrent.each(['failed', 'Rejected', 'TIMED_OUT', 'expired'])('a job that is %s fails, and keeps the ID', async (status) => {
  const { create } = await api([[202, { id: 7 }, { location: '/jobs/j' }], [200, { status, why: 'no room' }]]);
  await expect(create()).rejects.toMatchObject({ outputs: { id: '7' }, message: expect.stringContaining('no room') });
});

test.concurrent('Retry-After is honoured, unless it is past the time-out', async () => {
  const times: number[] = [];
  const busy = (seconds: string): Answer => (response) =>
    times.push(Date.now()) && response.writeHead(503, { 'retry-after': seconds }).end();
  await expect((await api([busy('1'), busy('9999')])).read()).rejects.toThrow('answered 503 and asks to wait 9999 s');
  expect(times[1] - times[0]).toBeGreaterThan(990);
});

test.concurrent('only 404 and 410 are gone', async () => {
  const { read } = await api([[404], [410], [403, `bad key ${TOKEN}`], [200, '<html>'], [200, '[]'], [200, 'x'.repeat(25 << 20)]]);
  expect([await read(), await read()]).toEqual([GONE, GONE]);
  await expect(read()).rejects.toThrow(/answered 403[^]*bad key (?!very)/);
  for (const fault of ['is not JSON', 'holds no object', 'over the limit of 24 MiB']) await expect(read()).rejects.toThrow(fault);
});

test.concurrent('secrets and bodies do not follow a redirect to another origin, whose 404 is not gone', async () => {
  const other = await serve([[404]]);
  const { read, create, headers } = await api([[307, '', { location: '/moved' }], [307, '', { location: other.url }]]);
  await expect(read()).rejects.toThrow('another origin');
  await expect(create()).rejects.toThrow('not followed');
  expect(headers.map((sent) => sent['x-key'])).toEqual([TOKEN, TOKEN, TOKEN]);
  expect(other.headers.map((sent) => sent['x-key'])).toEqual([undefined]);
});

test.concurrent('path values are escaped, and numbers exact', async () => {
  const { read, remove, seen } = await api([[200, '{"size":12345678901234567890.5}']]);
  expect(writeJson(await read('a/../b?c#é') as never)).toContain('12345678901234567890.5');
  await expect(remove('..')).rejects.toThrow('cannot be ".."');
  expect(seen).toEqual(['GET /pets/a%2F..%2Fb%3Fc%23%C3%A9']);
});

test.concurrent('delete waits for a 202, and fails while the object stays', async () => {
  const { remove, seen } = await api([[202], [200, {}], [404], [409], [200, {}]]);
  await remove();
  expect(seen).toHaveLength(3);
  await expect(remove()).rejects.toThrow('answered 409');
});

test.concurrent('a stop ends the polling', async () => {
  const controller = new AbortController();
  const { remove } = await api([[202], () => controller.abort()], {}, {}, controller.signal);
  await expect(remove()).rejects.toThrow('was cancelled');
});

test.concurrent.each([
  ['PATCH', 'application/json', '{"tags":{"a":"1","b":null}}'],
  ['PUT', 'application/json', '{"tags":{"a":"1"}}'],
  ['PATCH', 'application/json-patch+json', '[{"op":"add","path":"/tags","value":{"a":"1"}}]'],
  ['POST', 'application/x-www-form-urlencoded', 'tags%5Ba%5D=1&tags%5Bb%5D='],
])('%s as %s clears what was removed', async (method, content_type, body) => {
  const { lifecycle, seen } = await api([[204]], { update: { method, content_type, path: '/pets/{id}', fields: ['tags'] } });
  const [desired, previous] = ['{"name":"x","tags":{"a":"1"}}', '{"tags":{"a":"0","b":"2"}}'].map((json) => parseJson(json));
  await lifecycle.change('update', { id: '7', desired, previous });
  expect(seen).toEqual([`${method} /pets/7 ${body}`]);
});

test.concurrent('what only update takes is sent after create', async () => {
  const { create, seen } = await api([[201, { id: 7 }], [204]]);
  await create(fromPlain({ name: 'rex', tags: ['a'] }));
  expect(seen).toEqual([POST, 'PATCH /pets/7 {"name":"rex","tags":["a"]}']);
});

test.concurrent('PUT creates, but never over an object that exists', async () => {
  const { create, seen } = await api([[404], [201], [200, {}]], { create: { method: 'PUT', path: '/pets/{id}' }, id_property: 'name' });
  expect(await create()).toBe('rex');
  await expect(create()).rejects.toThrow('exists already');
  expect(seen).toEqual(['GET /pets/rex', 'PUT /pets/rex', 'GET /pets/rex']);
});

test.concurrent('create fills a parameter that only its own path has', async () => {
  const { create, seen } = await api([[201, { id: 7 }]], { create: { method: 'POST', path: '/shops/{shop}/pets' } });
  expect([await create(fromPlain({ shop: 'a b' })), seen]).toEqual(['7', ['POST /shops/a%20b/pets']]);
});

describe('a token without a scheme', () => {
  const bare = { secret_headers: { Authorization: { provider: 'key' } } };

  test('proves a 404 if the API refuses the same request without it', async () => {
    const { read, headers } = await api([[404, {}], [401]], bare);
    expect(await read()).toBe(GONE);
    expect(headers.map(({ authorization }) => authorization)).toEqual([TOKEN, undefined]);
  });

  test.each(['read', 'remove'] as const)('proves no 404 to %s otherwise', async (event) => {
    await expect((await api([[404, {}]], bare))[event]()).rejects.toThrow(/may have ignored the token/);
  });

  test('needs no second request once a change has succeeded with it', async () => {
    const { create, read, seen } = await api([[201, { id: 7 }], [404, {}]], bare);
    await create();
    expect([await read(), seen]).toEqual([GONE, [POST, 'GET /pets/7']]);
  });
});
