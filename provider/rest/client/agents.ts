import * as http from 'node:http';
import * as https from 'node:https';
import { Socket } from 'node:net';
import { secureContextFor, TlsSettings } from './trust';

const IDLE_MS = 30_000;
/**
 * If a server closes a kept connection just as a request goes out, a read is sent again, but nobody can tell whether a change has arrived.
 * So changes have connections of their own, which are dropped long before any usual server would close them.
 */
const CHANGE_IDLE_MS = 500;

export interface Route {
  readonly url: URL;
  readonly proxy?: URL;
  readonly tls: TlsSettings;
}

const pools = new Map<string, Promise<http.Agent>>();

/** Requests share connections only if they would have opened the same one. Idle connections do not keep the process alive. */
export function agentFor(route: Route, isForChanges: boolean): Promise<http.Agent> {
  // Without TLS a new connection is cheap, and the server is often a simple one that mishandles a second request.
  if (isForChanges && route.url.protocol !== 'https:') return newAgent(route, false);
  const key = JSON.stringify([route.url.origin, route.proxy, route.tls, isForChanges]);
  const pool = pools.get(key) ?? newAgent(route, true).then((agent) => (isForChanges ? withShortIdleTime(agent) : agent));
  pools.set(key, pool);
  return pool;
}

async function newAgent(route: Route, keepAlive: boolean): Promise<http.Agent> {
  const { url, proxy } = route;
  if (!proxy) return new (moduleFor(url).Agent)({ keepAlive, timeout: IDLE_MS });
  // Unless it is told the protocol, a proxy agent looks for it in the stack trace.
  return Object.assign(await proxyAgent(proxy, route, keepAlive), { protocol: url.protocol });
}

/** The `timeout` option cannot do this, since a proxy agent also gives up on its tunnel after that time. */
function withShortIdleTime(agent: http.Agent): http.Agent {
  const keep = agent.keepSocketAlive.bind(agent);
  agent.keepSocketAlive = (socket): void => {
    const isKept = keep(socket);
    (socket as Socket).setTimeout(CHANGE_IDLE_MS);
    return isKept;
  };
  return agent;
}

/** Whether the proxy takes the request itself, instead of opening a tunnel for it. */
export function isForwarded({ url, proxy }: Route): boolean {
  return url.protocol === 'http:' && proxy !== undefined && proxy.protocol.startsWith('http');
}

export function moduleFor(url: URL): Pick<typeof http, 'Agent' | 'request'> {
  return url.protocol === 'https:' ? https : http;
}

async function proxyAgent(proxy: URL, route: Route, keepAlive: boolean): Promise<http.Agent> {
  if (proxy.protocol.startsWith('socks')) {
    const { SocksProxyAgent } = await import('socks-proxy-agent');
    // As in Go, the proxy resolves the name. This agent gets no timeout, because it would also end a request that is slow to be answered.
    return new SocksProxyAgent(proxy.href.replace(/^socks5:/, 'socks5h:'), { keepAlive });
  }
  const secureContext = proxy.protocol === 'https:' ? secureContextFor({ ca: route.tls.ca }) : undefined;
  const options = { keepAlive, timeout: IDLE_MS, secureContext, rejectUnauthorized: true };
  if (isForwarded(route)) return new (await import('http-proxy-agent')).HttpProxyAgent(proxy.href, options);
  return new (await import('https-proxy-agent')).HttpsProxyAgent(proxy.href, options);
}
