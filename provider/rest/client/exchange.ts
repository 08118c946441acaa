import * as http from 'node:http';
import * as https from 'node:https';
import { Duplex } from 'node:stream';
import { ACCEPT_ENCODING } from './content';
import { dial, isForwarded, Route } from './dial';
import { endpointOf } from './proxy-choice';
import type { Outgoing, Progress, Transport } from './send';
import { TransportError } from './transport-error';
import { basicLogin } from './tunnel';

const IDLE_MS = 30_000;

interface DialOptions extends http.RequestOptions {
  readonly open: () => Promise<Duplex>;
}

const pools = new Map<string, http.Agent>();

/** Writes a request, and resolves with the head of its response. */
export function exchange(outgoing: Outgoing, route: Route, transport: Transport, progress: Progress): Promise<http.IncomingMessage> {
  const { method, url, body } = outgoing;
  const { signal } = transport;
  signal.throwIfAborted();
  // A server may close a kept connection at any time, and nobody could tell whether a change on it had arrived.
  const isRepeatable = method === 'GET' && !transport.changesWithGet;
  const forwarder = isForwarded(route) ? route.proxy : undefined;
  const options: DialOptions = {
    ...endpointOf(url),
    method,
    path: (forwarder ? url.origin : '') + url.pathname + url.search,
    headers: {
      'host': url.host,
      'accept-encoding': ACCEPT_ENCODING,
      ...basicLogin('authorization', url),
      ...forwarder && basicLogin('proxy-authorization', forwarder),
      ...outgoing.headers,
      ...body !== undefined && { 'content-length': Buffer.byteLength(body) },
    },
    signal,
    agent: isRepeatable ? poolFor(route) : newAgent(url, {}),
    open: () => dial(route, signal),
  };
  return new Promise((resolve, reject) => {
    let isAnswered = false;
    const request = moduleFor(url).request(options, (response) => {
      isAnswered = true;
      resolve(response);
    });
    request.on('socket', () => (progress.mayHaveArrived = true));
    request.on('error', (error) => {
      const wasStale = request.reusedSocket && !isAnswered && !signal.aborted;
      if (wasStale) resolve(exchange(outgoing, route, transport, progress));
      else reject(error);
    });
    request.on('upgrade', (_, socket) => {
      socket.destroy();
      reject(new TransportError('the server switched to another protocol'));
    });
    request.end(body);
  });
}

/** Requests share connections only if they would have opened the same one. Idle connections do not keep the process alive. */
function poolFor({ url, proxy, tls }: Route): http.Agent {
  const key = JSON.stringify([url.origin, proxy, tls]);
  const pool = pools.get(key) ?? newAgent(url, { keepAlive: true, timeout: IDLE_MS });
  pools.set(key, pool);
  return pool;
}

function newAgent(url: URL, options: http.AgentOptions): http.Agent {
  const createConnection = ({ open }: DialOptions, done: (error: unknown, socket?: Duplex) => void): void => {
    open().then((socket) => done(null, socket), done);
  };
  return Object.assign(new (moduleFor(url).Agent)(options), { createConnection });
}

function moduleFor(url: URL): Pick<typeof http, 'Agent' | 'request'> {
  return url.protocol === 'https:' ? https : http;
}
