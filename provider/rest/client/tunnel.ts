import { once } from 'node:events';
import { IncomingMessage, request } from 'node:http';
import { isIPv4, isIPv6, Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { endpointOf, PROXY_LOGIN_ADVICE } from './proxy-choice';
import { TransportError } from './transport-error';

const SOCKS = { version: 5, noLogin: 0, login: 2, loginVersion: 1, connect: 1, ipv4: 1, name: 3, ipv6: 4, maxText: 255 };

/** The header, if a URL has a user or a password. */
export function basicLogin(header: string, { username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { [header]: `Basic ${Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64')}` };
}

/** Asks the HTTP proxy on `socket` to connect it to `target`. Whatever else the proxy answers is an error, never the target's response. */
export async function openHttpTunnel(socket: Socket, proxy: URL, target: URL, signal: AbortSignal): Promise<void> {
  const path = `${target.hostname}:${endpointOf(target).port}`;
  const headers = { host: path, connection: 'keep-alive', ...basicLogin('proxy-authorization', proxy) };
  const asking = request({ method: 'CONNECT', path, headers, createConnection: () => socket });
  // After an abort nothing else listens.
  asking.on('error', () => undefined).end();
  const [{ statusCode: status }] = await once(asking, 'connect', { signal }) as [IncomingMessage];
  if (status === 200) return;
  throw new TransportError(`it answered ${status} when asked for a tunnel to ${path}`, status === 407 ? PROXY_LOGIN_ADVICE : undefined);
}

/** The same for a SOCKS5 proxy (RFC 1928 and 1929). As in Go, the proxy resolves the name. */
export async function openSocksTunnel(socket: Socket, proxy: URL, target: URL, signal: AbortSignal): Promise<void> {
  const exchange = (bytes: number[], answerLength: number): Promise<Buffer> => {
    socket.write(Buffer.from(bytes));
    return readBytes(socket, answerLength, signal);
  };
  const methods = proxy.username ? [SOCKS.noLogin, SOCKS.login] : [SOCKS.noLogin];
  const [version, method] = await exchange([SOCKS.version, methods.length, ...methods], 2);
  if (version !== SOCKS.version) throw new TransportError('it does not speak SOCKS5');
  if (!methods.includes(method)) throw new TransportError('it wants a login of another kind', PROXY_LOGIN_ADVICE);
  if (method === SOCKS.login) {
    const [, refusal] = await exchange([SOCKS.loginVersion, ...counted(unescape(proxy.username)), ...counted(unescape(proxy.password))], 2);
    if (refusal) throw new TransportError('it refused the login', PROXY_LOGIN_ADVICE);
  }
  const { host, port } = endpointOf(target);
  const [, failure, , kind] = await exchange([SOCKS.version, SOCKS.connect, 0, ...socksAddress(host), port >> 8, port & 0xff], 4);
  if (failure) throw new TransportError(`it answered with SOCKS error ${failure} when asked for a tunnel to ${target.hostname}:${port}`);
  // The answer ends with the proxy's own address and port.
  const length = kind === SOCKS.name ? (await readBytes(socket, 1, signal))[0] : kind === SOCKS.ipv6 ? 16 : 4;
  await readBytes(socket, length + 2, signal);
}

function socksAddress(host: string): number[] {
  if (isIPv4(host)) return [SOCKS.ipv4, ...host.split('.').map(Number)];
  if (!isIPv6(host)) return [SOCKS.name, ...counted(host)];
  const [head, tail = []] = host.split('::').map((part) => part.split(':').filter(Boolean).map((group) => parseInt(group, 16)));
  const groups = [...head, ...Array<number>(8 - head.length - tail.length).fill(0), ...tail];
  return [SOCKS.ipv6, ...groups.flatMap((group) => [group >> 8, group & 0xff])];
}

function counted(text: string): number[] {
  const bytes = Buffer.from(text);
  if (bytes.length > SOCKS.maxText) throw new TransportError(`SOCKS5 takes no name or password of over ${SOCKS.maxText} bytes`);
  return [bytes.length, ...bytes];
}

async function readBytes(socket: Socket, length: number, signal: AbortSignal): Promise<Buffer> {
  for (;;) {
    const bytes = socket.read(length) as Buffer | null;
    if (bytes?.length === length) return bytes;
    if (bytes || !socket.readable) throw new TransportError('it closed the connection');
    const done = new AbortController();
    const events = ['readable', 'close'].map((event) => once(socket, event, { signal: done.signal }));
    await Promise.race(events).finally(() => done.abort());
    signal.throwIfAborted();
  }
}
