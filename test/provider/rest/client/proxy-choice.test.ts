import { proxyFor } from '../../../../provider/rest/client/proxy-choice';

test.each<[Record<string, string>, string | undefined]>([
  [{ HTTPS_PROXY: 'proxy.test:3128' }, 'http://proxy.test:3128/'],
  [{ HTTPS_PROXY: 'me:word@proxy.test' }, 'http://me:word@proxy.test/'],
  [{ HTTPS_PROXY: 'https://upper.test', https_proxy: 'lower.test' }, 'https://upper.test/'],
  [{ HTTPS_PROXY: '', https_proxy: 'socks5://lower.test' }, 'socks5://lower.test'],
  [{ HTTP_PROXY: 'proxy.test', ALL_PROXY: 'proxy.test', npm_config_proxy: 'proxy.test' }, undefined],
])('%j gives the proxy %s', (env, proxy) => {
  expect(proxyFor(new URL('https://api.test'), env)?.href).toBe(proxy);
});

test.each<[string, string[], string[]]>([
  ['', ['localhost', 'LOCALHOST:8', '127.0.0.1', '127.9.9.9', '[::1]', '[::ffff:127.0.0.1]'], ['a.localhost', '[::2]']],
  ['*', ['a.test', '192.0.2.1'], []],
  ['x.test, A.test ,', ['a.test', 'b.a.test:8'], ['ba.test', 'test']],
  ['.a.test,*.b.test', ['x.a.test', 'x.b.test'], ['a.test', 'b.test']],
  ['a.test:443,b.test:8,:443', ['a.test', 'x.b.test:8'], ['a.test:8', 'b.test']],
  ['192.0.2.9/25,2001:db8::/64', ['192.0.2.1', '[2001:db8::5]'], ['192.0.2.200', '[2001:db8:1::5]', 'a.test']],
  ['192.0.2.1:8,[2001:db8::1]:8,2001:db8:0::2', ['192.0.2.1:8', '[2001:db8::1]:8', '[2001:db8::2]'], ['192.0.2.1', '[2001:db8::1]']],
  ['.2.1,192.0.2.0/99,::/0,a*', [], ['192.0.2.1', 'a.test']],
  ['bücher.test', ['www.bücher.test'], ['bucher.test']],
])('NO_PROXY=%s', (NO_PROXY, direct, proxied) => {
  const isDirect = (host: string) => !proxyFor(new URL(`https://${host}`), { HTTPS_PROXY: 'proxy.test', NO_PROXY });
  expect([...direct, ...proxied].filter(isDirect)).toEqual(direct);
});

test.each(['ftp://me:word@proxy.test', 'http://me:word@proxy.test:port'])('%s is refused without being quoted', (HTTP_PROXY) => {
  expect(() => proxyFor(new URL('http://api.test'), { HTTP_PROXY })).toThrow(/^HTTP_PROXY is not the address of a proxy$/);
});
