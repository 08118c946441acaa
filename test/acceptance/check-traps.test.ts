import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { CLI, scratchDirectory } from './support';
import { listen } from '../support/loopback';
import { text } from '../support/schemas';

const schema = { type: 'object', required: ['name'], properties: { id: { ...text, readOnly: true }, name: text, note: text } };
const content = { 'application/json': { schema } };
const gives = { responses: { 200: { content } } };
const THEIRS = { id: 'theirs', name: 'theirs', note: 'theirs' };
let finishLate: (() => unknown) | undefined;
let isJammed = false;

/** How each collection departs from the usual. A method's function that gives [status, body] answers in its place. */
const TRAPS = {
  existing: { POST: () => [200, THEIRS] },
  // Create's `id` is that of the parent, whose read shows its children.
  nested: {
    show: (object) => ({ ...object, number: object.id, id: 'theirs' }),
    GET: ({ id, store }) => id === 'theirs' && [200, { ...THEIRS, children: [...store.values()] }],
  },
  redirected: { POST: ({ body, save }) => save(body.name) && [303, {}] },
  late: { POST: ({ body, save }) => ((finishLate = () => save(body.name)), [504, {}]) },
  lost: { POST: () => (finishLate?.(), [504, {}]) },
  jammed: { DELETE: () => ((isJammed = true), [409, {}]), GET: () => isJammed && [409, {}] },
  lingering: { DELETE: () => [202, {}] },
  vague: { GET: ({ id, store }) => id && !store.has(id) && [400, { error: 'Bad request' }] },
  keyed: { show: (object) => ({ ...object, links: [{ password: 'hunter2' }] }) },
};

test('check --all deletes only its own objects, lists each one in doubt, and writes no harmful correction', async () => {
  const names = Object.keys(TRAPS);
  const stores = Object.fromEntries(names.map((name) => [name, new Map<string, object>([['theirs', THEIRS]])]));
  let count = 0;
  const answer = (method, [, name, id]: string[], body) => {
    const [store, { show = (it) => it, [method]: trap }] = [stores[name], TRAPS[name]];
    const save = (key) => [200, show(store.set(key, { ...store.get(key), ...body, id: key }).get(key))];
    const own = trap?.({ id, store, body, save });
    if (own) return own;
    if (id === undefined) return method === 'POST' ? save(`k${++count}`) : [200, [...store.values()].map(show)];
    if (!store.has(id)) return [404, {}];
    return method === 'PATCH' ? save(id) : [200, method === 'GET' ? show(store.get(id)) : { removed: store.delete(id) }];
  };
  const server = createServer(async (request, response) => {
    const [status, value] = answer(request.method, request.url!.split('/'), JSON.parse((await request.toArray()).join('') || '{}'));
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
  }).unref();

  const cwd = scratchDirectory();
  const takes = { requestBody: { content }, ...gives };
  const paths = names.flatMap((name) => [[`/${name}`, { post: takes }], [`/${name}/{id}`, { get: gives, patch: takes, delete: gives }]]);
  const types = Object.fromEntries(names.map((name) => [name, { path: `/${name}` }]));
  fs.writeFileSync(path.join(cwd, 'openapi.json'), JSON.stringify({ openapi: '3.0.3', paths: Object.fromEntries(paths) }));
  fs.writeFileSync(path.join(cwd, 'provider.ts'), `import { defineProvider, openApiResources } from 'cdktf-stateful/provider';
    const resources = openApiResources({ specFile: 'openapi.json', anonymous: true, types: ${JSON.stringify(types)} });
    export default defineProvider({ source: 'example.com/acme/things', version: '1.0.0', resources });`);
  fs.mkdirSync(path.join(cwd, 'node_modules'), { recursive: true });
  fs.symlinkSync(path.resolve(fs.realpathSync(CLI), '../../..'), path.join(cwd, 'node_modules/cdktf-stateful'));
  const args = [CLI, 'check', 'provider.ts', '--all', '--fix', '--timeout', '6', '--base-url', `http://127.0.0.1:${await listen(server)}`];
  const output = await new Promise<string>((resolve) => execFile(process.execPath, args, { cwd }, (_, stdout) => resolve(stdout)));

  const changed = names.filter((name) => JSON.stringify([...stores[name].values()]) !== JSON.stringify([THEIRS]));
  const listed = [...output.split('may be left on the server')[1].matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
  expect({ changed, listed }).toEqual({ changed: ['jammed', 'lingering'], listed: ['existing', 'lost', 'jammed', 'lingering'] });
  expect(output).toMatch(/lingering +fails: delete: The server has accepted the delete/);
  const { nested, vague, keyed } = JSON.parse(fs.readFileSync(path.join(cwd, 'corrections.json'), 'utf8'));
  expect(nested.idProperty).toBe('number');
  expect(vague?.goneText).toBeUndefined();
  expect(keyed).toEqual({ outputs: { links: 'any' }, overrides: { links: { sensitive: true } } });
});
