import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { ResourceType, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { workspace } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const pet = { content: { 'application/json': { schema: object({ name: text, colour: text }) } } };
const SPEC = JSON.stringify({
  openapi: '3.0.3',
  paths: {
    '/pets/{name}': { get: { responses: { 200: pet } }, post: { requestBody: pet, responses: { 201: pet, 409: {} } }, delete: {} },
  },
});

test('creates take about one request each, and a server that announces its limit refuses none', async () => {
  const [count, perSecond] = [100, 40];
  const pets = new Map<string, object>();
  const statuses: number[] = [];
  let window = { second: 0, used: 0 };
  const server = createServer(async (request, response) => {
    const second = Math.floor(Date.now() / 1000);
    window = { second, used: second === window.second ? window.used + 1 : 1 };
    const headers = { 'x-ratelimit-remaining': Math.max(perSecond - window.used, 0), 'x-ratelimit-reset': second + 1 };
    const answer = (status: number, body: unknown = {}) => {
      statuses.push(status);
      response.writeHead(status, headers).end(JSON.stringify(body));
    };
    const name = request.url!.split('/')[2];
    if (window.used > perSecond) return answer(429);
    if (request.method === 'GET') return answer(pets.has(name) ? 200 : 404, pets.get(name));
    if (pets.has(name)) return answer(409);
    return answer(201, pets.set(name, { ...await json(request) as object, name }).get(name));
  }).unref();
  const baseUrl = `http://127.0.0.1:${await listen(server)}`;
  const space = workspace({ files: { 'api.json': SPEC } });
  space.synth((stack) => {
    new StatefulProvider(stack, 'stateful');
    const options = { specFile: 'api.json', path: '/pets', createOperation: 'POST /pets/{name}', baseUrl };
    const resourceType = ResourceType.fromOpenApi(stack, 'pet', options);
    for (let index = 0; index < count; index++) {
      new StatefulResource(stack, `pet${index}`, { resourceType, desired: { name: `pet${index}`, colour: 'red' } });
    }
  });

  await space.apply();
  expect(pets.size).toBe(count);
  expect(statuses.filter((status) => status > 404)).toEqual([409]);
  expect(statuses.length).toBeLessThanOrEqual(count + 30);
});
