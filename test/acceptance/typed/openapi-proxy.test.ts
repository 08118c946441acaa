import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { installProvider, REQUIRED_PROVIDERS, scratchDirectory, steps } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

test('requests go through a proxy, and DEBUG shows neither its password nor a token', async () => {
  const content = { 'application/json': { schema: object({ name: text }) } };
  const get = { responses: { 200: { content } } };
  const paths = { '/pets': { post: { requestBody: { content }, ...get } }, '/pets/{name}': { get, delete: {} } };
  const changes: string[] = [];
  const proxy = createServer(({ method, url, headers }, response) => {
    if (method !== 'GET') changes.push(`${method} ${url} ${headers['proxy-authorization']}`);
    if (changes.length === 1) response.end('{"name":"rex"}');
    else response.writeHead(method === 'GET' ? 404 : 204).end();
  });
  const log = path.join(scratchDirectory(), 'terraform.log');
  const openapi = { spec_file: 'api.json', base_url: 'http://api.test', path: '/pets', bearer_token: { environment: 'TOKEN' } };
  const env = { HTTP_PROXY: `me:proxy-word@127.0.0.1:${await listen(proxy)}`, NO_PROXY: 'localhost', TOKEN: 'api-word' };
  await steps({
    env: { ...env, DEBUG: '*', TF_LOG: 'debug', TF_LOG_PATH: log },
    files: {
      'api.json': JSON.stringify({ openapi: '3.0.3', paths }),
      'stateful.types.json': JSON.stringify({ types: { pet: { openapi } } }),
    },
    steps: [{ before: installProvider, hcl: `${REQUIRED_PROVIDERS}resource "stateful_pet" "rex" { name = "rex" }` }],
  }).finally(() => proxy.close());
  const login = `Basic ${btoa('me:proxy-word')}`;
  expect(changes).toEqual([`POST http://api.test/pets ${login}`, `DELETE http://api.test/pets/rex ${login}`]);
  expect(fs.readFileSync(log, 'utf8')).not.toMatch(/proxy-word|api-word/);
});
