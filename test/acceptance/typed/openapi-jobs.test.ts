import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { installProvider, REQUIRED_PROVIDERS, steps } from '../support';
import { listen } from '../../support/loopback';

const content = { 'application/json': { schema: { type: 'object', properties: { id: { type: 'string' }, name: { type: 'string' } } } } };
const SPEC = {
  openapi: '3.0.3',
  paths: { '/pets': { post: { requestBody: { content } } }, '/pets/{id}': { get: { responses: { 200: { content } } }, delete: {} } },
};

test('a failed job leaves its object in state, under its exact ID, until a read shows that it is gone', async () => {
  const pets = new Map<string, object>();
  const deleted: string[] = [];
  let phase = 'red';
  const server = createServer(async (request, response) => {
    const answer = (status: number, body: object) => response.writeHead(status).end(JSON.stringify(body));
    const [, kind, id] = request.url!.split('/').map(decodeURIComponent);
    if (request.method === 'POST') {
      const pet = JSON.parse(await text(request));
      const key = pet.id.normalize('NFD');
      pets.set(key, { ...pet, id: key });
      return answer(202, { ticket: 't', pet: key });
    }
    if (kind === 'tickets') return answer(200, { phase });
    if (!pets.has(id)) return answer(404, {});
    if (request.method === 'GET') return answer(200, pets.get(id)!);
    pets.delete(id);
    deleted.push(id);
    return answer(202, { ticket: 't' });
  });
  const job = { url: '/tickets/{ticket}', status: 'phase', done: ['green'], failed: ['red'], resource_id: 'pet' };
  const openapi = { spec_file: 'api.json', path: '/pets', base_url: `http://127.0.0.1:${await listen(server)}`, job };
  const hcl = `${REQUIRED_PROVIDERS}
    resource "stateful_pet" "rex" {
      api_id = "caf\u00e9"
      name   = "rex"
    }`;
  await steps({
    env: Object.fromEntries(Object.keys(process.env).filter((name) => /proxy$/i.test(name)).map((name) => [name, undefined])),
    files: { 'api.json': JSON.stringify(SPEC), 'stateful.types.yaml': JSON.stringify({ types: { pet: { openapi } } }) },
    steps: [
      { before: installProvider, hcl, expectError: /tickets\/t has failed/ },
      {
        before: () => void (phase = 'green'),
        check: () => expect([deleted, [...pets.keys()]]).toEqual([['cafe\u0301'], ['cafe\u0301']]),
      },
    ],
    checkDestroyed: () => expect(pets.size).toBe(0),
  }).finally(() => server.close());
});
