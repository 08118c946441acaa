import { createServer } from 'node:http';
import { text as bodyOf } from 'node:stream/consumers';
import { ResourceType, Secret, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { usualTools, workspace } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const pet = object({ name: text, colour: { ...text, relationshipRef: { $ref: 'not-shipped.json#/properties/Colour' } } });
const servers = [{ url: '/v2' }];
const parameters = [
  { in: 'cookie', name: 'zone', required: true, schema: text },
  { in: 'query', name: 'scope', required: true, style: 'deepObject', schema: object({ team: text }) },
];
const SPEC = JSON.stringify({
  openapi: '3.0.3',
  servers: [{ url: '/v1' }],
  paths: {
    '/pets': { get: { responses: { 200: content({ type: 'array', items: pet }) } } },
    '/pets/{name}': {
      servers,
      parameters,
      get: { responses: { 200: content(pet) } },
      put: { requestBody: content(pet), parameters: [{ in: 'header', name: 'If-Match' }] },
      delete: {},
    },
  },
});

/** It answers 400 for a missing pet, lists one pet a page, and weakens an ETag as a compressing proxy does. */
function petServer(pets: Map<string, object>) {
  return createServer(async (request, response) => {
    const { method, headers } = request;
    const [{ pathname, searchParams: query }, body] = [new URL(request.url!, 'http://127.0.0.1'), await bodyOf(request)];
    const answer = (status: number, value: unknown = {}, more = {}) =>
      response.writeHead(status, { 'content-type': 'application/json', ...more }).end(JSON.stringify(value));
    if (headers.authorization !== 'Bearer the-token' || query.get('sig') !== 'the-signature') return answer(401);
    if (pathname === '/v1/pets') return answer(200, [...pets.values()].slice(Number(query.get('row'))).slice(0, 1));
    const name = /^\/v2\/pets\/(\w+)$/.exec(pathname)?.[1];
    if (!name || headers.cookie !== 'zone=eu' || query.get('scope[team]') !== 'a') return answer(404);
    const tag = `"${Buffer.from(JSON.stringify(pets.get(name) ?? null)).toString('hex')}"`;
    if (method === 'PUT') {
      if (pets.has(name) && headers['if-match'] !== tag) return answer(412);
      return answer(200, pets.set(name, { ...JSON.parse(body), name }).get(name));
    }
    if (!pets.has(name)) return answer(400, { error: 'No such pet' });
    if (method === 'DELETE') return answer(200, { removed: pets.delete(name) });
    return answer(200, pets.get(name), { etag: /gzip/.test(headers['accept-encoding'] ?? '') ? `W/${tag}` : tag });
  });
}

test.each(usualTools())('on $name, requests have the server, styles, pages and statuses of the API', async ({ terraform }) => {
  const pets = new Map<string, object>([['max', { name: 'max' }], ['tom', { name: 'tom' }]]);
  const server = petServer(pets).unref();
  const baseUrl = `http://127.0.0.1:${await listen(server)}/v1`;
  const space = workspace({ terraform, files: { 'api.json': SPEC }, env: { TOKEN: 'the-token', SIG: 'the-signature' } });
  const apply = (colour: string) => {
    space.synth((stack) => {
      new StatefulProvider(stack, 'stateful');
      const resourceType = ResourceType.fromOpenApi(stack, 'pet', {
        specFile: 'api.json',
        path: '/pets',
        baseUrl,
        bearerToken: Secret.fromEnvironment('TOKEN'),
        secretQuery: { sig: Secret.fromEnvironment('SIG') },
        goneStatuses: [400],
        paging: { offset: 'row' },
      });
      new StatefulResource(stack, 'rex', { resourceType, desired: { name: 'rex', colour, zone: 'eu', scope: { team: 'a' } } });
    });
    return space.apply();
  };

  await apply('red');
  await apply('blue');
  expect(pets.get('rex')).toEqual({ name: 'rex', colour: 'blue' });
  expect(JSON.stringify(space.state())).not.toContain('the-signature');
  pets.delete('rex');
  expect((await apply('blue')).output).toContain('1 added');
  await space.destroy();
  expect([...pets.keys()]).toEqual(['max', 'tom']);
  server.close();
});
