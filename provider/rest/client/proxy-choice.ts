import { BlockList, isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { TransportError } from './transport-error';

/* Chooses a proxy by the rules of Go's golang.org/x/net/http/httpproxy, which Terraform and its other providers use. */

export const PROXY_ADVICE = 'Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY.';
export const PROXY_LOGIN_ADVICE = 'Check the user and password in HTTPS_PROXY or HTTP_PROXY.';

const DEFAULT_PORTS: Readonly<Record<string, number>> = { 'http:': 80, 'https:': 443, 'socks5:': 1080, 'socks5h:': 1080 };
const NEVER_PROXIED = ['127.0.0.0/8', '::1'];

export interface Endpoint {
  /** An IPv6 address has no brackets. */
  readonly host: string;
  readonly port: number;
}

export function endpointOf(url: URL): Endpoint {
  return { host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port || DEFAULT_PORTS[url.protocol]) };
}

export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const variable = (name: string): string => env[name] || env[name.toLowerCase()] || '';
  const name = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const value = variable(name).trim();
  if (value === '') return undefined;
  const target = endpointOf(url);
  const exceptions = [...NEVER_PROXIED, ...variable('NO_PROXY').toLowerCase().split(',')];
  if (target.host === 'localhost' || exceptions.some((entry) => matches(entry.trim(), target))) return undefined;
  if (name === 'HTTP_PROXY' && env.REQUEST_METHOD) {
    throw new TransportError('HTTP_PROXY is not used in a CGI program, where a request can set it', 'Unset HTTP_PROXY or REQUEST_METHOD.');
  }
  const address = value.includes('://') ? value : `http://${value}`;
  const proxy = URL.canParse(address) ? new URL(address) : undefined;
  if (proxy?.hostname && proxy.protocol in DEFAULT_PORTS) return proxy;
  // The value may hold a password, so it is not quoted.
  throw new TransportError(
    `${name} is not the address of a proxy`,
    'Write it as host:port, or as an http, https or socks5 URL. Percent-encode any special characters in its password.',
  );
}

function matches(entry: string, target: Endpoint): boolean {
  if (entry === '*') return true;
  const network = /^(.+)\/(\d+)$/.exec(entry);
  if (network) return isInNetwork(target.host, network[1], Number(network[2]));
  const [, host = entry, port = ''] = /^\[(.*)\]:(.*)$/.exec(entry) ?? /^([^:]*):([^:]*)$/.exec(entry) ?? [];
  if (host === '' || (port !== '' && port !== String(target.port))) return false;
  if (isIP(host) || isIP(target.host)) return isInNetwork(target.host, host);
  const domain = domainToASCII(host.replace(/^\*?\./, ''));
  const isOnlySubdomains = /^\*?\./.test(host);
  return domain !== '' && (target.host.endsWith(`.${domain}`) || (!isOnlySubdomains && target.host === domain));
}

/** Without `prefix`, the network is that one address. */
function isInNetwork(host: string, network: string, prefix?: number): boolean {
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 4 ? 'ipv4' : 'ipv6');
  const bits = isIP(network) === 4 ? 32 : 128;
  if (!isIP(host) || !isIP(network) || (prefix ?? bits) > bits) return false;
  // Node would find every IPv4 address in ::/0.
  if (isIP(host) === 4 && isIP(network) === 6 && (prefix ?? bits) < 96) return false;
  const list = new BlockList();
  list.addSubnet(network, prefix ?? bits, familyOf(network));
  return list.check(host, familyOf(host));
}
