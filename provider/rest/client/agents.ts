import * as http from 'node:http';
import * as https from 'node:https';
import { secureContextFor, TlsSettings } from './trust';

const IDLE_MS = 30_000;

export interface Route {
  readonly url: URL;
  readonly proxy?: URL;
  readonly tls: TlsSettings;
}

const pools = new Map<string, Promise<http.Agent>>();

/** Requests share connections only if they would have opened the same one. Idle connections do not keep the process alive. */
export function poolFor(route: Route): Promise<http.Agent> {
  const key = JSON.stringify([route.url.origin, route.proxy, route.tls]);
  const pool = pools.get(key) ?? newAgent(route, true);
  pools.set(key, pool);
  return pool;
}

export async function newAgent(route: Route, keepAlive = false): Promise<http.Agent> {
  const { url, proxy } = route;
  if (!proxy) return new (moduleFor(url).Agent)({ keepAlive, timeout: IDLE_MS });
  // Unless it is told the protocol, a proxy agent looks for it in the stack trace.
  return Object.assign(await proxyAgent(proxy, route, keepAlive), { protocol: url.protocol });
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
