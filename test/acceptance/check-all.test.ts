import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { CLI, scratchDirectory } from './support';
import { listen } from '../support/loopback';

const text = { type: 'string' };
const THING = { type: 'object', required: ['name'], properties: { id: { ...text, readOnly: true }, name: text, note: text } };
const content = { 'application/json': { schema: THING } };
const [gives, takes] = [{ responses: { 200: { content } } }, { requestBody: { content }, responses: { 200: { content } } }];
const THEIRS = { id: 'theirs', name: 'theirs', note: 'theirs' };

/** How each collection departs from the spec. A function that gives [status, body] answers in place of the usual server. */
const QUIRKS = {
  plain: {},
  wrapped: { wrap: (object) => ({ data: object }) },
  enveloped: { requestKey: 'enveloped' },
  // Create's `id` is that of somebody else's object.
  numbered: { show: (object) => ({ ...object, number: object.id, id: 'theirs' }) },
  renamed: { show: ({ note, ...rest }) => ({ ...rest, remark: note }) },
  hidden: { show: ({ note: _, ...rest }) => rest },
  dropped: { show: ({ note: _, ...rest }) => rest },
  richer: { show: (object) => ({ ...object, size: 3 }) },
  absent: { gone: 400 },
  versioned: { show: (object) => ({ ...object, version: 1 }), update: (body) => !body.version && [422, { error: 'version is required' }] },
  fixed: { update: (body, old) => body.note !== old.note && [422, { error: 'That cannot be changed' }] },
  put: { update: (_body, _old, method) => method === 'PATCH' && [405, {}] },
  picky: { create: (body) => !body.name.startsWith('ok-') && [422, { error: 'name is not allowed' }] },
  blind: { show: ({ id }) => ({ id }), named: true },
  stuck: { delete: () => [409, { error: 'in use' }] },
};

async function start(types: Record<string, object>, onCreate = () => undefined as unknown) {
  const names = Object.keys(types);
  const stores = Object.fromEntries(names.map((name) => [name, new Map<string, object>([['theirs', THEIRS]])]));
  let count = 0;
  const answer = (method, url, given) => {
    const [, name, id] = url.split('/');
    const { wrap = (it) => it, show = (it) => it, gone = 404, requestKey, ...quirk } = QUIRKS[name];
    const [store, body] = [stores[name], requestKey ? given?.[requestKey] : given];
    const save = (object) => store.set(object.id, object) && [200, wrap(show(object))];
    if (/^P/.test(method) && !body) return [400, { error: `${requestKey} is missing` }];
    if (method === 'POST') return quirk.create?.(body) || (onCreate(), save({ ...body, id: quirk.named ? body.name : `k${++count}` }));
    if (id === undefined) return [200, [...store.values()].map(show)];
    const old = store.get(id);
    if (!old) return [gone, { error: 'no such thing' }];
    if (method === 'GET') return [200, wrap(id === 'theirs' ? old : show(old))];
    if (method === 'DELETE') return quirk.delete?.() || (store.delete(id) && [200, {}]);
    return quirk.update?.(body, old, method) || save({ ...old, ...body, id });
  };
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const [status, value] = answer(request.method, request.url, body ? JSON.parse(body) : undefined);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
  }).unref();
  const url = `http://127.0.0.1:${await listen(server)}`;

  const cwd = scratchDirectory();
  const paths = Object.fromEntries(names.flatMap((name) => [
    [`/${name}`, { post: takes }],
    [`/${name}/{id}`, { get: gives, patch: takes, put: takes, delete: gives }],
  ]));
  const options = Object.fromEntries(names.map((name) => [name, { path: `/${name}`, ...types[name] }]));
  fs.writeFileSync(path.join(cwd, 'openapi.json'), JSON.stringify({ openapi: '3.0.3', paths }));
  fs.writeFileSync(path.join(cwd, 'provider.ts'), `import { defineProvider, openApiResources } from 'cdktf-stateful/provider';
    const resources = openApiResources({ specFile: 'openapi.json', anonymous: true, types: ${JSON.stringify(options)} });
    export default defineProvider({ source: 'example.com/acme/things', version: '1.0.0', resources });`);
  fs.mkdirSync(path.join(cwd, 'node_modules'), { recursive: true });
  fs.symlinkSync(path.resolve(fs.realpathSync(CLI), '../../..'), path.join(cwd, 'node_modules/cdktf-stateful'));
  const check = (...flags: string[]) => {
    const child = spawn(process.execPath, [CLI, 'check', 'provider.ts', '--all', '--base-url', url, ...flags], { cwd });
    const ended = Promise.all([child.stdout.toArray(), child.stderr.toArray(), once(child, 'exit')]);
    return { child, result: ended.then(([out, errors, [status]]) => ({ status, output: [...out, ...errors].join('') })) };
  };
  const left = () => names.filter((name) => JSON.stringify([...stores[name].values()]) !== JSON.stringify([THEIRS]));
  return { check, left, file: path.join(cwd, 'corrections.json') };
}

test('--fix writes what the server shows, touches no other object, and finds nothing more the next time', async () => {
  const { blind: _, stuck: __, dropped: ___, ...others } = QUIRKS;
  const { check, left, file } = await start({
    ...Object.fromEntries(Object.keys(others).map((name) => [name, {}])),
    plain: { baseUrl: 'http://127.0.0.1:1' },
    put: { updateOperation: 'PATCH /put/{id}' },
    picky: { samples: { name: 'ok-{unique}' } },
    hidden: { samples: { name: '{unique}', note: 'kept' } },
  });
  expect(await check('--fix').result)
    .toMatchObject({ status: 0, output: expect.stringContaining('works: 2, works after a correction: 10') });
  const written = fs.readFileSync(file, 'utf8');
  expect(JSON.parse(written)).toEqual({
    wrapped: { responseKey: 'data' },
    enveloped: { requestKey: 'enveloped' },
    numbered: { idProperty: 'number', outputs: { number: 'string' } },
    renamed: { overrides: { note: { readAs: 'remark' } } },
    hidden: { overrides: { note: { writeOnly: true } } },
    richer: { outputs: { size: 'number' } },
    absent: { goneStatuses: [400, 404, 410], goneText: 'no such thing' },
    versioned: { updateNeeds: ['version'], outputs: { version: 'number' } },
    fixed: { overrides: { note: { replace: true } } },
    put: { updateOperation: 'PUT /put/{id}' },
  });
  expect(await check('--fix').result)
    .toMatchObject({ status: 0, output: expect.stringContaining('works: 12, works after a correction: 0') });
  expect({ left: left(), written: fs.readFileSync(file, 'utf8') }).toEqual({ left: [], written });
});

test('an invented value that does not come back is not made write-only', async () => {
  const { check, file } = await start({ dropped: {} });
  expect((await check('--fix').result).output).toContain('Not proven, for want of samples: note.');
  expect(fs.existsSync(file)).toBe(false);
});

test('no type works that was not seen to, and what is left is listed', async () => {
  const { check, left, file } = await start({
    picky: {}, blind: {}, stuck: {}, plain: { deleteOperation: 'none' }, wrapped: { responseKey: '' },
  });
  const { status, output } = await check().result;
  expect(output).toMatch(/picky +not tried: .*samples/);
  expect(output).toMatch(/blind +fails: Drift cannot be seen/);
  expect(output).toMatch(/plain +not tried: It has no delete/);
  expect(output).toMatch(/wrapped +fails/);
  expect(output).toMatch(/stuck +fails: delete: .*may be left on the server.*stuck "k\d+"/s);
  expect({ status, left: left(), isWritten: fs.existsSync(file) }).toEqual({ status: 1, left: ['stuck'], isWritten: false });
});

test('Ctrl-C during a create still deletes its object', async () => {
  const { check, left } = await start({ plain: {}, richer: {} }, () => child.kill('SIGINT'));
  const { child, result } = check();
  expect(await result).toMatchObject({ status: 1, output: expect.stringMatching(/richer +not tried: The check was interrupted/) });
  expect(left()).toEqual([]);
});
