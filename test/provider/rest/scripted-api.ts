import { createServer, IncomingHttpHeaders, Server, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { HttpOperations } from '../../../provider/settings/rest/spec';
import { fromPlain } from '../../../provider/core/json-plain';
import { OBJECT } from '../../../provider/engine/kinds';
import { openLifecycle } from '../../../provider/engine/open';
import { listen } from '../../support/loopback';

export type Answer = [status: number, body?: unknown, headers?: Record<string, string>] | ((response: ServerResponse) => unknown);

/** For each request line, the answers in turn, and the last one ever after. */
export type Script = Record<string, Answer[]>;

/** Each is closed when the file's tests have run. */
export const servers: Server[] = [];
const proxies = Object.entries(process.env).filter(([name]) => /_proxy$/i.test(name));
beforeAll(() => proxies.forEach(([name]) => delete process.env[name]));
afterAll(() => {
  Object.assign(process.env, Object.fromEntries(proxies));
  servers.forEach((server) => server.close().closeAllConnections());
});

export async function scriptedServer(script: Script) {
  const seen: string[] = [];
  const requests: { headers: IncomingHttpHeaders; body: string }[] = [];
  const server = createServer(async (request, response) => {
    const line = `${request.method} ${request.url}`;
    const body = await text(request);
    requests.push({ headers: request.headers, body });
    seen.push(line);
    const answers = script[line] ?? [[400, `unexpected ${line}`]];
    const answer = answers[Math.min(seen.filter((other) => other === line).length, answers.length) - 1];
    if (typeof answer === 'function') return answer(response);
    return response.writeHead(answer[0], answer[2]).end(typeof answer[1] === 'object' ? JSON.stringify(answer[1]) : answer[1]);
  });
  servers.push(server);
  return { seen, requests, url: `http://127.0.0.1:${await listen(server)}` };
}

/** The lifecycle of a pet in such a server. */
export async function scriptedApi(script: Script, operations: Partial<HttpOperations> = {}, seconds = 25) {
  const server = await scriptedServer(script);
  const http = {
    base_url: server.url,
    secret_headers: { 'X-Key': { provider: 'key' } },
    create: { method: 'POST', path: '/pets', fields: ['name'] },
    read: { method: 'GET', path: '/pets/{id}' },
    update: { method: 'PATCH', path: '/pets/{id}', fields: ['name'] },
    delete: { method: 'DELETE', path: '/pets/{id}' },
    ...operations,
  };
  const warnings: string[] = [];
  const lifecycle = openLifecycle({ settings: { timeout_seconds: seconds, handler: { http } }, kind: OBJECT, typeName: 'pet' }, {
    signal: new AbortController().signal,
    log: () => undefined,
    warn: (summary) => warnings.push(summary),
    provider: { secrets: { key: 'very-secret-token' } },
  });
  const rex = { name: 'rex' };
  return {
    ...server,
    warnings,
    lifecycle,
    create: async (value: object = rex) => (await lifecycle.change('create', { desired: fromPlain(value) }))?.id,
    update: (value: object = { name: 'max' }, id = '7') =>
      lifecycle.change('update', { id, desired: fromPlain(value), previous: fromPlain(rex) }),
    read: (id = '7') => lifecycle.read({ id, desired: fromPlain(rex) }),
    remove: (id = '7') => lifecycle.delete({ id, desired: fromPlain(rex) }),
  };
}
