import { request as send, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, Server } from '../server';

/** What lies between a provider and its API. */
export interface Network {
  readonly delayMilliseconds: number;
  /** How many requests pass in each second of the clock. Default: all. */
  readonly requestsPerSecond?: number;
  /** Whether a request over the limit waits for its turn. Default: it is refused with 429. */
  readonly queues?: boolean;
}

export interface Traffic {
  /** The method and path of each request, refused ones too. */
  readonly requests: string[];
  refused: number;
  readonly connections: Set<unknown>;
}

export interface Proxy extends Server {
  /** Applies these conditions from now on, and counts in a new record. */
  use(network: Network): Traffic;
}

export const NEARBY: Network = { delayMilliseconds: 0 };

/** Before its first request, a connection takes one round trip for TCP and one for TLS 1.3. */
const HANDSHAKES = 2;

/** A proxy on loopback for the server at `origin`. Its rate-limit headers are GitHub's. Only for HTTPS does it delay new connections. */
export async function startProxy(origin: string, isSecure = false): Promise<Proxy> {
  let network = NEARBY;
  let traffic: Traffic = { requests: [], refused: 0, connections: new Set() };
  let window = { end: 0, used: 0 };

  const admit = async (response: ServerResponse): Promise<boolean> => {
    const { requestsPerSecond: limit, queues } = network;
    if (limit === undefined) return true;
    const end = Math.floor(Date.now() / 1000) + 1;
    if (window.end !== end) window = { end, used: 0 };
    const remaining = limit - ++window.used;
    if (remaining < 0 && queues) return sleep(end * 1000 - Date.now()).then(() => admit(response));
    response.setHeader('x-ratelimit-limit', limit);
    response.setHeader('x-ratelimit-remaining', Math.max(remaining, 0));
    response.setHeader('x-ratelimit-reset', end);
    return remaining >= 0;
  };

  const { hostname, port } = new URL(origin);
  const server = await listen(async (request, response) => {
    const { method, url: path, headers } = request;
    traffic.requests.push(`${method} ${path}`);
    const roundTrips = isSecure && !traffic.connections.has(request.socket) ? 1 + HANDSHAKES : 1;
    traffic.connections.add(request.socket);
    await sleep(roundTrips * network.delayMilliseconds);
    if (!await admit(response)) {
      traffic.refused++;
      response.writeHead(429, { 'content-type': 'application/json', 'retry-after': '1' }).end('{"message":"rate limit exceeded"}');
      return;
    }
    const forwarded = send({ hostname, port, method, path, headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    request.pipe(forwarded).on('error', (error) => response.destroy(error));
  }, isSecure);
  return {
    ...server,
    use(conditions): Traffic {
      network = conditions;
      traffic = { requests: [], refused: 0, connections: new Set() };
      return traffic;
    },
  };
}
