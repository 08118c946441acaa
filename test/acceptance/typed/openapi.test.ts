import * as fs from 'node:fs';
import { createServer, RequestListener, Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import * as path from 'node:path';
import { execFileSync } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { startProgram } from '../../../testing/program';
import { installProvider, REQUIRED_PROVIDERS, ROOT, scratchDirectory, steps } from '../support';
import { example } from '../support/cdktf-app';
import { until } from '../support/objects';
import { listen } from '../../support/loopback';

const EXAMPLE = path.join(ROOT, 'examples/openapi');
const API_TOKEN = 'the-api-token';
const servers: Server[] = [];
afterAll(() => servers.forEach((server) => server.close()));

function portOf(server: Server): Promise<number> {
  servers.push(server);
  return listen(server);
}

function tracker() {
  const objects = new Map<string, object>();
  const changes: string[] = [];
  let made = 0;
  const serve: RequestListener = async (request, response) => {
    const { method } = request;
    const body = await text(request);
    if (request.headers.authorization !== `Bearer ${API_TOKEN}`) return response.writeHead(401).end();
    if (method !== 'GET') changes.push(`${method} ${request.url} ${body}`.trim());
    const url = method === 'POST' ? `${request.url}/${++made}` : request.url!;
    if (method !== 'POST' && !objects.has(url)) return response.writeHead(404).end();
    if (method === 'DELETE') return objects.delete(url) && response.writeHead(204).end();
    if (body) objects.set(url, { ...objects.get(url), ...JSON.parse(body) });
    const object = JSON.stringify({ ...objects.get(url), id: Number(path.basename(url)) });
    return response.setHeader('content-encoding', 'gzip').end(gzipSync(object));
  };
  return { objects, serve, changed: () => changes.splice(0) };
}

test.concurrent('the example creates, repairs and deletes objects under a parent, on its own server', async () => {
  const server = startProgram([process.execPath, 'server.mjs'], EXAMPLE, { API_TOKEN, PORT: '0' });
  try {
    await until(() => server.output().includes('\n'), 'the server listens');
    const [url] = server.output().match(/http:\S+/)!;
    const editTask = async (method: string, body?: string) => {
      const headers = { authorization: `Bearer ${API_TOKEN}`, connection: 'close' };
      const response = await fetch(`${url}/projects/1/tasks/2`, { method, body, headers });
      expect(response.ok).toBe(true);
    };
    const { apply, destroy, state } = await example('openapi', { API_TOKEN, TF_VAR_api_url: url });

    expect(await apply()).toContain('launch_id = "1/2"');
    expect(state()).not.toContain(API_TOKEN);
    expect(await apply()).toContain('No changes');
    await editTask('PATCH', '{"title":"Other"}');
    expect(await apply()).toMatch(/title += "Other" -> "Launch"/);
    await editTask('DELETE');
    expect(await apply()).toContain('launch_id = "1/3"');
    await destroy();
  } finally {
    server.interrupt();
  }
  expect((await server.done).stdout.trim().split('\n').slice(1)).toEqual([
    'POST /projects {"name":"Site"}',
    'POST /projects/1/tasks {"title":"Launch"}',
    'PATCH /projects/1/tasks/2 {"title":"Other"}',
    'PATCH /projects/1/tasks/2 {"title":"Launch"}',
    'DELETE /projects/1/tasks/2',
    'POST /projects/1/tasks {"title":"Launch"}',
    'DELETE /projects/1/tasks/3',
    'DELETE /projects/1',
  ]);
});

test.concurrent('plain HCL imports, looks up and replaces, through a proxy and with a private CA', async () => {
  const directory = scratchDirectory();
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => path.join(directory, name));
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, '-subj', '/CN=tracker.test',
    '-addext', 'subjectAltName=DNS:tracker.test'], { stdio: 'ignore' });
  const { objects, serve, changed } = tracker();
  const port = await portOf(createSecureServer({ key: fs.readFileSync(key), cert: fs.readFileSync(cert) }, serve));
  const tunnels = new Set<string | undefined>();
  const proxyPort = await portOf(createServer().on('connect', (request, socket) => {
    tunnels.add(request.url);
    socket.on('error', () => undefined).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(port, '127.0.0.1').on('error', () => socket.destroy())).pipe(socket);
  }));
  const proxyVariables = Object.keys(process.env).filter((name) => /proxy$/i.test(name));
  const exampleFile = (name: string) => fs.readFileSync(path.join(EXAMPLE, name), 'utf8');
  const types = exampleFile('stateful.types.yaml').replace('tracker.example.com', `tracker.test:${port}`);
  const main = (task: string, rest = '') => `${REQUIRED_PROVIDERS}
    resource "stateful_task" "old" {
      ${task}
    }
    ${rest}`;
  objects.set('/v1/projects/a%2Fb/tasks/7', { title: 'Old', priority: 'low' }).set('/v1/projects/c/tasks/8', { title: 'Found' });
  const adopt = main('project_id = "a/b"\ntitle = "Old"\npriority = "low"', `
    import {
      to = stateful_task.old
      id = "a%2Fb/7"
    }
    data "stateful_task" "whole" { id = "c/8" }
    data "stateful_task" "parts" {
      project_id = "c"
      id = "8"
    }
    output "found" { value = [data.stateful_task.whole.title, data.stateful_task.parts.title, stateful_task.old.api_id] }`);

  await steps({
    env: {
      ...Object.fromEntries(proxyVariables.map((name) => [name, undefined])), API_TOKEN, HTTPS_PROXY: `127.0.0.1:${proxyPort}`,
    },
    files: { 'api.yaml': exampleFile('api.yaml'), 'stateful.types.yaml': types },
    steps: [
      { before: installProvider, hcl: adopt, expectError: /self-signed[^]*caFile/ },
      {
        before: (workspace) => workspace.write('stateful.types.yaml', `${types}      ca_file: ${cert}\n`),
        check: (workspace) => expect([workspace.outputs().found, changed()]).toEqual([['Found', 'Found', 7], []]),
      },
      {
        hcl: main('project_id = "d"\ntitle = "Old"'),
        check: () => expect(changed()).toEqual(['DELETE /v1/projects/a%2Fb/tasks/7', 'POST /v1/projects/d/tasks {"title":"Old"}']),
      },
    ],
    checkDestroyed: () => expect([[...objects.keys()], [...tunnels]]).toEqual([['/v1/projects/c/tasks/8'], [`tracker.test:${port}`]]),
  });
});
