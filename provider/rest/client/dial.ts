import { once } from 'node:events';
import { connect, isIP, Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { endpointOf, PROXY_ADVICE } from './proxy-choice';
import { explained, TransportError } from './transport-error';
import { secureContextFor, TlsSettings } from './trust';
import { openHttpTunnel, openSocksTunnel } from './tunnel';
import { onAbort } from '../../process/abort';

export interface Route {
  readonly url: URL;
  readonly proxy?: URL;
  readonly tls: TlsSettings;
}

/** Whether the proxy takes the request itself, instead of opening a tunnel for it. */
export function isForwarded({ url, proxy }: Route): boolean {
  return url.protocol === 'http:' && proxy !== undefined && proxy.protocol.startsWith('http');
}

/** A connection that is ready for a request. If this fails, the server has seen nothing of the request. */
export async function dial(route: Route, signal: AbortSignal): Promise<Socket> {
  const { url, proxy, tls } = route;
  // `once` reports errors while the connection is opened, and the request reports them afterwards.
  const first = connect({ ...endpointOf(proxy ?? url), noDelay: true }).on('error', () => undefined);
  const stopListening = onAbort(signal, () => first.destroy());
  try {
    const socket = proxy ? await throughProxy(first, proxy, route, signal) : await connected(first, signal);
    return await securedFor(url, socket, tls, signal);
  } catch (error) {
    first.destroy();
    throw error;
  } finally {
    stopListening();
  }
}

async function throughProxy(first: Socket, proxy: URL, route: Route, signal: AbortSignal): Promise<Socket> {
  try {
    const socket = await securedFor(proxy, await connected(first, signal), { ca: route.tls.ca }, signal);
    const openTunnel = proxy.protocol.startsWith('socks') ? openSocksTunnel : openHttpTunnel;
    if (!isForwarded(route)) await openTunnel(socket, proxy, route.url, signal);
    return socket;
  } catch (error) {
    const { message, fix = PROXY_ADVICE } = explained(error);
    throw new TransportError(`the proxy ${proxy.host} could not be used: ${message}`, fix);
  }
}

async function connected(socket: Socket, signal: AbortSignal): Promise<Socket> {
  await once(socket, 'connect', { signal });
  return socket;
}

async function securedFor(url: URL, socket: Socket, tls: TlsSettings, signal: AbortSignal): Promise<Socket> {
  if (url.protocol !== 'https:') return socket;
  const { host } = endpointOf(url);
  // The certificate is checked against `host`. An address is not allowed as the server's name.
  const servername = isIP(host) ? undefined : host.replace(/\.$/, '');
  const secure = connectSecurely({ socket, host, servername, secureContext: secureContextFor(tls) }).on('error', () => undefined);
  await once(secure, 'secureConnect', { signal });
  return secure;
}
