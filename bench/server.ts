import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { AddressInfo } from 'node:net';
import * as path from 'node:path';
import { text } from 'node:stream/consumers';
import { createCertificate } from '../provider/protocol/transport/certificate';

export interface Server {
  readonly url: string;
  /** What a client must trust, in PEM, if it serves HTTPS. */
  readonly certificate?: string;
  stop(): void;
}

const ITEM = { type: 'object', required: ['name'], properties: { name: { type: 'string' }, version: { type: 'string' } } };
const CONTENT = { content: { 'application/json': { schema: ITEM } } };
const ANSWER = { description: 'The item', ...CONTENT };

export const SPEC = JSON.stringify({
  openapi: '3.0.3',
  info: { title: 'Items', version: '1' },
  paths: {
    '/items': { post: { requestBody: CONTENT, responses: { 201: ANSWER } } },
    '/items/{name}': {
      parameters: [{ name: 'name', in: 'path', required: true, schema: { type: 'string' } }],
      get: { responses: { 200: ANSWER } },
      put: { requestBody: CONTENT, responses: { 200: ANSWER } },
      delete: { responses: { 204: { description: 'Deleted' } } },
    },
  },
});

/** A REST API on loopback. It keeps each object, whatever its collection, in `directory` under its `name`. */
export async function startServer(directory: string): Promise<Server> {
  const answer = (method: string | undefined, url: string, body: string): [number, string?] => {
    const name = method === 'POST' ? (JSON.parse(body) as { name: string }).name : url;
    const file = path.join(directory, path.basename(name));
    if (method !== 'POST' && !fs.existsSync(file)) return [404, '{}'];
    if (method === 'GET') return [200, fs.readFileSync(file, 'utf8')];
    if (method === 'DELETE') {
      fs.rmSync(file);
      return [204];
    }
    fs.writeFileSync(file, body);
    return [method === 'POST' ? 201 : 200, body];
  };
  return listen(async (request, response) => {
    const [status, content] = answer(request.method, request.url ?? '', await text(request));
    response.writeHead(status, { 'content-type': 'application/json' }).end(content);
  });
}

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export async function listen(handle: Handler, isSecure = false): Promise<Server> {
  const own = isSecure ? createCertificate() : undefined;
  const server = own ? createTlsServer({ cert: own.pem, key: own.keyPem }) : createServer();
  server.on('request', (request: IncomingMessage, response: ServerResponse) => void handle(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `${own ? 'https://localhost' : 'http://127.0.0.1'}:${(server.address() as AddressInfo).port}`,
    certificate: own?.pem,
    stop: () => server.close().closeAllConnections(),
  };
}
