import { IncomingMessage } from 'node:http';
import { isIP, Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { agentFor, isForwarded, moduleFor, Route } from './agents';
import { ACCEPT_ENCODING } from './content';
import { isChange, Outgoing, Progress, Transport } from './messages';
import { endpointOf, PROXY_ADVICE, PROXY_LOGIN_ADVICE } from './proxy-choice';
import { explained, TransportError } from './transport-error';
import { secureContextFor } from './trust';
import { onAbort } from '../../process/abort';

/** Writes a request, and resolves with the head of its response. */
export async function exchange(outgoing: Outgoing, route: Route, transport: Transport, progress: Progress): Promise<IncomingMessage> {
  const { method, url, body } = outgoing;
  const { signal } = transport;
  const mayChange = isChange(method, transport);
  const agent = await agentFor(route, mayChange);
  signal.throwIfAborted();
  const { host, port } = endpointOf(url);
  const request = moduleFor(url).request({
    agent,
    signal,
    method,
    protocol: url.protocol,
    host,
    port,
    path: url.pathname + url.search,
    auth: url.username || url.password ? unescape(`${url.username}:${url.password}`) : undefined,
    headers: {
      'host': url.host,
      'accept-encoding': ACCEPT_ENCODING,
      ...outgoing.headers,
      ...body !== undefined && { 'content-length': Buffer.byteLength(body) },
    },
    // The certificate is checked against `host`. An address is not allowed as the server's name.
    ...url.protocol === 'https:' && {
      servername: isIP(host) ? '' : host.replace(/\.$/, ''),
      secureContext: secureContextFor(route.tls),
      // Without it, NODE_TLS_REJECT_UNAUTHORIZED would decide, though it was set for some other program.
      rejectUnauthorized: true,
    },
  });
  return new Promise((resolve, reject) => {
    let isAnswered = false;
    let isPastProxy = !route.proxy;
    const fail = (error: unknown): void => {
      const { message, fix = PROXY_ADVICE } = explained(error);
      reject(isPastProxy ? error : new TransportError(`the proxy ${route.proxy?.host} could not be used: ${message}`, fix));
    };
    // A request that still waits for its tunnel does not report an abort.
    request.on('close', onAbort(signal, () => reject(signal.reason)));
    request.on('proxy', () => (isPastProxy = !isForwarded(route)));
    // The agent would pass a proxy's refusal on as the server's response, and a 404 would then take the object out of state.
    request.on('proxyConnect', ({ statusCode: status }: { statusCode?: number }) => {
      if (isForwarded(route) || status === 200) return;
      const advice = status === 407 ? PROXY_LOGIN_ADVICE : undefined;
      fail(new TransportError(`it answered ${status} when asked for a tunnel to ${url.hostname}:${port}`, advice));
      request.destroy();
    });
    request.on('socket', (socket) => whenOpen(socket, request.reusedSocket, () => (isPastProxy = progress.mayHaveArrived = true)));
    request.on('response', (response) => {
      isAnswered = true;
      resolve(response);
    });
    request.on('error', (error) => {
      const wasStale = !mayChange && request.reusedSocket && !isAnswered && !signal.aborted;
      if (wasStale) resolve(exchange(outgoing, route, transport, progress));
      else fail(error);
    });
    request.on('upgrade', (_, socket) => {
      socket.destroy();
      reject(new TransportError('the server switched to another protocol'));
    });
    request.end(body);
  });
}

/** Until `listener` is called, the server has seen nothing of the request. */
function whenOpen(socket: Socket, isReused: boolean, listener: () => void): void {
  if (!isReused && 'encrypted' in socket) socket.once('secureConnect', listener);
  else if (socket.connecting) socket.once('connect', listener);
  else listener();
}
