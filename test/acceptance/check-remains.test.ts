import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { text as readText } from 'node:stream/consumers';
import { CLI, scratchDirectory } from './support';
import { listen } from '../support/loopback';

const text = { type: 'string' };
const properties = { name: text, values: { type: 'array', items: text }, algorithm: text, seed: { ...text, description: 'In Base64.' } };
const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const set = content({ type: 'object', required: Object.keys(properties), properties });
const paths = {
  '/sets': {
    get: { responses: { 200: content({ type: 'array', items: { type: 'object', properties } }) } },
    post: { requestBody: set, responses: { 200: set } },
  },
  '/sets/{name}': { get: { responses: { 200: set } }, delete: {} },
};

test('check --all deletes what a refused create has stored, and finds that an empty list means gone', async () => {
  const theirs = { name: 'theirs', values: ['kept'] };
  const store = new Map([['theirs', theirs]]);
  const answer = (method, name, body): [number, unknown] => {
    if (method === 'GET') return [200, name ? store.get(name) ?? { name, values: [] } : [...store.values()]];
    if (method === 'DELETE') return [200, { ok: store.delete(name) }];
    store.set(body.name, body);
    if (btoa(Buffer.from(body.seed, 'base64').toString('latin1')) !== body.seed) return [422, { error: 'Bad seed' }];
    return body.algorithm === 'hmac-sha256' ? [200, body] : [422, { error: 'Unknown algorithm' }];
  };
  const server = createServer(async (request, response) => {
    const [status, value] = answer(request.method, request.url!.split('/')[2], JSON.parse(await readText(request) || 'null'));
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
  }).unref();
  const url = `http://127.0.0.1:${await listen(server)}`;

  const directory = scratchDirectory();
  const cli = (cwd: string, ...args: string[]) => readText(spawn(process.execPath, [CLI, ...args], { cwd }).stdout);
  fs.writeFileSync(path.join(directory, 'api.json'), JSON.stringify({ openapi: '3.0.3', paths }));
  await cli(directory, 'new', 'sets', '--source', 'example.com/acme/sets', '--openapi', 'api.json');
  const flags = ['--all', '--base-url', url, '--config', '{"token":"t0ken"}'];
  const output = await cli(path.join(directory, 'sets'), 'check', 'provider.ts', ...flags);
  expect(output).toContain('works after a correction: goneWhen.values = "[]"');
  expect(output).not.toContain('may be left');
  expect([...store.values()]).toEqual([theirs]);
});
