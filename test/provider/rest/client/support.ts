import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { connect, Server, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HttpSpec } from '../../../../provider/settings/rest/spec';
import { fromPlain } from '../../../../provider/core/json-plain';
import { OBJECT } from '../../../../provider/engine/kinds';
import { openLifecycle } from '../../../../provider/engine/open';
import { listen } from '../../../support/loopback';

export const TOKEN = 'very-secret-token';
export const directory = fs.mkdtempSync(join(tmpdir(), 'transport-'));

const inherited = process.env;
const servers: Server[] = [];
const sockets: Socket[] = [];
beforeEach(() => {
  process.env = Object.fromEntries(Object.entries(inherited).filter(([name]) => !/_proxy$|^SSL_CERT_|^NODE_(EXTRA|TLS)/i.test(name)));
});
afterAll(() => {
  process.env = inherited;
  servers.forEach((server) => server.close());
  sockets.forEach((socket) => socket.destroy());
  fs.rmSync(directory, { recursive: true });
});

/** A self-signed certificate, in a directory of its own. */
export function certificate(name: string, altNames: string) {
  fs.mkdirSync(join(directory, name));
  const [keyFile, file] = [join(directory, `${name}.key`), join(directory, name, 'cert.pem')];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', keyFile,
    '-out', file, '-subj', `/CN=${name}`, '-addext', `subjectAltName=${altNames}`], { stdio: 'ignore' });
  return { file, key: fs.readFileSync(keyFile, 'utf8'), cert: fs.readFileSync(file, 'utf8') };
}

export function start(server: Server): Promise<number> {
  servers.push(server.on('connection', (socket) => sockets.push(socket.on('error', () => undefined))));
  return listen(server);
}

export type Answer = [status: number, body?: string | Buffer, headers?: Record<string, string>] | http.RequestListener;

/** Gives the answers in turn, and the last one ever after. */
export async function serve(answers: Answer[], tls?: https.ServerOptions) {
  const requests: http.IncomingMessage[] = [];
  const server = (tls ? https.createServer(tls) : http.createServer()).on('request', (request, response) => {
    const answer = answers[Math.min(requests.push(request), answers.length) - 1];
    if (typeof answer === 'function') answer(request, response);
    else response.writeHead(answer[0], answer[2]).end(answer[1]);
  });
  const port = await start(server);
  const seen = (): string[] => requests.map(({ method, url }) => `${method} ${url}`);
  return { server, requests, seen, port, url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}` };
}

export function pipeTo(socket: Socket, port: number): void {
  socket.pipe(connect(port, '127.0.0.1').on('error', () => socket.destroy())).pipe(socket);
}

/** A proxy whose every tunnel leads to one port of this machine, whatever name was asked for. */
export async function proxyTo(port: number, answer = 'HTTP/1.1 200 OK\r\n\r\n', tls?: https.ServerOptions) {
  const proxy = await serve([[200, '{}']], tls);
  proxy.server.on('connect', (request, socket: Socket) => {
    proxy.requests.push(request);
    socket.on('error', () => undefined).write(answer);
    if (answer.includes('200')) pipeTo(socket, port);
  });
  return proxy;
}

export function pets(base_url: string, spec: Partial<HttpSpec> = {}, timeout_seconds = 20) {
  const http = {
    base_url,
    secret_headers: { 'X-Key': { provider: 'key' } },
    create: { method: 'POST', path: '/pets', fields: ['name'] },
    read: { method: 'GET', path: '/pets/{id}' },
    update: { method: 'PATCH', path: '/pets/{id}', fields: ['name'] },
    delete: { method: 'DELETE', path: '/pets/{id}' },
    ...spec,
  };
  const runner = { signal: new AbortController().signal, log: () => undefined, provider: { secrets: { key: TOKEN } } };
  const lifecycle = openLifecycle({ settings: { timeout_seconds, handler: { http } }, kind: OBJECT, typeName: 'pet' }, runner);
  const desired = fromPlain({ name: 'rex' });
  return {
    create: async () => (await lifecycle.change('create', { desired }))?.id,
    read: () => lifecycle.read({ id: '7', desired }),
    update: () => lifecycle.change('update', { id: '7', desired, previous: desired }),
    remove: () => lifecycle.delete({ id: '7', desired }),
  };
}
