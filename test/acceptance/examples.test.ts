import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT, tool } from './support';
import { example } from './support/cdktf-app';
import { listen } from '../support/loopback';

test.concurrent('rest: a typed module keeps an object on a server', async () => {
  const users = new Map<string, object>();
  let made = 0;
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const url = request.method === 'POST' ? `/users/${++made}` : request.url!;
    if (request.headers.authorization !== 'Bearer the-api-token') return response.writeHead(401).end();
    if (request.method !== 'POST' && !users.has(url)) return response.writeHead(404).end();
    if (request.method === 'DELETE') return users.delete(url) && response.writeHead(204).end();
    if (body) users.set(url, JSON.parse(body));
    return response.end(JSON.stringify({ ...users.get(url), id: Number(path.basename(url)), profileUrl: url }));
  });
  const port = await listen(server);
  try {
    const env = { API_TOKEN: 'the-api-token', TF_VAR_api_url: `http://127.0.0.1:${port}` };
    const { app, apply, destroy, state } = await example('rest', env);
    const user = { name: 'deploy', email: 'deploy@example.com' };

    expect(await apply()).toContain('profile = "/users/1"');
    expect(state()).not.toContain(env.API_TOKEN);
    users.set('/users/1', { ...user, email: 'other@example.com' });
    await apply();
    expect([...users]).toEqual([['/users/1', user]]);
    users.clear();
    expect(await apply()).toContain('profile = "/users/2"');
    await destroy();
    expect(users.size).toBe(0);

    app.write('wrong.ts', app.read('user.ts').replace('JSON.stringify(desired)', 'desired.mail'));
    const checked = await app.run([
      process.execPath, path.join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--skipLibCheck', '--target', 'es2022',
      '--module', 'node16', 'user.ts', 'wrong.ts',
    ]).catch((error) => error.result);
    expect(checked.output.trim().split('\n')).toEqual([expect.stringMatching(/^wrong\.ts.*'mail' does not exist on type 'User'/)]);
  } finally {
    server.close();
  }
});

test.concurrent('python-worker: one worker keeps rows in a database', async () => {
  const { app, apply, destroy } = await example('python-worker', { PATH: [tool('python/bin'), process.env.PATH].join(path.delimiter) });
  const program = 'import sqlite3, sys; print(sqlite3.connect("flags.db", isolation_level=None).execute(sys.argv[1]).fetchall())';
  const sql = async (query: string) => (await app.run([tool('python/bin/python3'), '-c', program, query])).stdout.trim();
  const rows = () => sql('SELECT name, percent FROM flags ORDER BY name');

  await apply();
  await sql('UPDATE flags SET percent = 50');
  await sql('DELETE FROM flags WHERE name = \'search\'');
  expect(await apply()).toMatch(/1 added, 1 changed, 0 destroyed[^]*search_id = "3"/);
  expect(await rows()).toBe('[(\'checkout\', 5), (\'search\', 100)]');
  await destroy();
  expect(await rows()).toBe('[]');
});

test.concurrent('file: a file and a directory come and go', async () => {
  const { app, apply, destroy } = await example('file');
  await apply();
  expect([app.read('out/app.conf'), app.read('out/www/index.html')]).toEqual(['port = 8080\n', app.read('site/index.html')]);
  await destroy();
  expect(fs.readdirSync(path.join(app.directory, 'out'))).toEqual([]);
});

test.concurrent('waiting: apply and destroy outlast work in the background', async () => {
  const { app, apply, destroy } = await example('waiting');
  await apply();
  expect(app.read('report.json')).toBe('{"title":"Sales"}');
  await destroy();
  expect(fs.readdirSync(app.directory)).not.toContain('report.json');
});
