import { once } from 'node:events';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { certificate, directory, pets, pipeTo, proxyTo, serve, start, TOKEN } from './support';
import { exchange } from '../../../../provider/rest/client/exchange';
import { send } from '../../../../provider/rest/client/send';
import { freePort } from '../../../support/loopback';

const own = certificate('own', 'DNS:api.test,IP:127.0.0.1');
const other = certificate('other', 'DNS:localhost');
const second = certificate('second', 'IP:127.0.0.1');
const PET = '{"id":7}';
const signal = new AbortController().signal;

describe('a proxy', () => {
  test.each([404, 410, 204, 302, 407, 503])('that answers CONNECT with %d is an error, and never gone', async (status) => {
    const proxy = await proxyTo(0, `HTTP/1.1 ${status} No\r\ncontent-length: 0\r\n\r\n`);
    process.env.HTTPS_PROXY = `me:password@127.0.0.1:${proxy.port}`;
    const { read, remove, create } = pets('https://api.test');
    for (const call of [read, remove, create]) {
      const { message } = await call().then(() => new Error('It succeeded'), (error: Error) => error);
      expect(message).toContain(`answered ${status} when asked for a tunnel to api.test:443`);
      expect(message).not.toMatch(/may have taken effect|me:password/);
    }
  });

  test.each(['http', 'https'])('over %s gets its login and no secret, and its tunnel is used again', async (scheme) => {
    const api = await serve([[200, PET]], own);
    const proxy = await proxyTo(api.port, undefined, scheme === 'https' ? second : undefined);
    Object.assign(process.env, { HTTPS_PROXY: `${scheme}://me:p%40ss@127.0.0.1:${proxy.port}`, SSL_CERT_FILE: second.file });
    const { read } = pets('https://api.test', { ca_file: own.file });
    await read();
    await read();
    expect(proxy.seen()).toEqual(['CONNECT api.test:443']);
    expect(proxy.requests[0].headers['proxy-authorization']).toBe(`Basic ${btoa('me:p@ss')}`);
    expect(proxy.requests[0].rawHeaders).not.toContain(TOKEN);
    expect(api.requests[1].headers).toMatchObject({ 'host': 'api.test', 'x-key': TOKEN });
    expect(api.requests[1].headers).not.toHaveProperty('proxy-authorization');
  });

  test('forwards plain HTTP', async () => {
    const proxy = await serve([[200, PET], [407]]);
    process.env.http_proxy = proxy.url;
    const { read } = pets('http://api.test:81');
    await read();
    expect([proxy.seen(), proxy.requests[0].headers.host]).toEqual([['GET http://api.test:81/pets/7'], 'api.test:81']);
    await expect(read()).rejects.toThrow('password in HTTPS_PROXY or HTTP_PROXY');
  });

  test('may speak SOCKS5', async () => {
    const api = await serve([[200, PET]], own);
    const heard: string[] = [];
    let failure = 0;
    const port = await start(createServer(async (socket) => {
      for (const answer of [[5, 2], [1, 0], [5, failure, 0, 1, 0, 0, 0, 0, 0, 0]]) {
        heard.push((await once(socket, 'data'))[0].toString('latin1'));
        socket.write(Buffer.from(answer));
      }
      pipeTo(socket, api.port);
    }));
    process.env.HTTPS_PROXY = `socks5://me:word@127.0.0.1:${port}`;
    const { create } = pets('https://api.test', { ca_file: own.file });
    expect(await create()).toBe('7');
    expect(heard).toEqual(['\x05\x02\x00\x02', '\x01\x02me\x04word', '\x05\x01\x00\x03\x08api.test\x01\xbb']);
    failure = 2;
    await once(api.requests[0].socket, 'close');
    await expect(create()).rejects.toThrow(/could not be used: .*NotAllowed/);
  });

  test.each(['http', 'socks5'])('over %s that stays silent or hangs up has sent no request', async (scheme) => {
    process.env.HTTPS_PROXY = `${scheme}://127.0.0.1:${await start(createServer())}`;
    await expect(pets('https://api.test', {}, 0.3).create()).rejects.toThrow(/timed out(?![^]*taken effect)/);
    process.env.HTTPS_PROXY = `${scheme}://127.0.0.1:${await start(createServer((socket) => socket.end()))}`;
    await expect(pets('https://api.test').create()).rejects.toThrow(/could not be used(?![^]*taken effect)/);
  });

  test.each(['direct', 'tunnelled'])('a %s POST to a server that is not trusted has not arrived', async (way) => {
    const api = await serve([[200, PET]], own);
    if (way === 'tunnelled') process.env.HTTPS_PROXY = (await proxyTo(api.port)).url;
    const url = new URL(way === 'tunnelled' ? 'https://api.test' : api.url);
    await expect(send({ method: 'POST', url, headers: {} }, { signal, maxBytes: 99 }))
      .rejects.toMatchObject({ message: expect.stringMatching(/^the certificate is not trusted/), progress: { mayHaveArrived: false } });
  });

  test('a POST that is cut off in a tunnel may have arrived', async () => {
    const api = await serve([(request) => request.socket.destroy()], own);
    process.env.HTTPS_PROXY = (await proxyTo(api.port)).url;
    await expect(pets('https://api.test', { ca_file: own.file }).create()).rejects.toThrow('may have taken effect');
  });

  test('does not change what a certificate is checked against', async () => {
    const through = async (server: typeof own) => {
      const proxy = await proxyTo((await serve([[200]], server)).port);
      const route = { url: new URL('https://127.0.0.1'), proxy: new URL(proxy.url), tls: { ca: server.cert } };
      const request = { method: 'GET', url: route.url, headers: {} };
      (await exchange(request, route, { signal, maxBytes: 99 }, { mayHaveArrived: false })).destroy();
    };
    await through(own);
    await expect(through(other)).rejects.toThrow('IP: 127.0.0.1 is not in');
  });
});

describe('certificates', () => {
  test.each([
    ['SSL_CERT_FILE', own.file], ['SSL_CERT_DIR', `${directory}/none:${dirname(own.file)}`], ['NODE_EXTRA_CA_CERTS', own.file],
  ])('%s is trusted, with and without caFile', async (name, value) => {
    const [first, next] = [await serve([[200, PET]], own), await serve([[200, PET]], second)];
    await expect(pets(first.url).create()).rejects.toThrow(/not trusted \(self-signed certificate\)[^]*caFile/);
    process.env[name] = value;
    expect(await pets(first.url).create()).toBe('7');
    for (const { url } of [first, next]) expect(await pets(url, { ca_file: second.file }).create()).toBe('7');
  });

  test('one type\'s CA does not open a connection for another', async () => {
    const { url } = await serve([[200, PET]], own);
    await pets(url, { ca_file: own.file }).read();
    await expect(pets(url).read()).rejects.toThrow('not trusted');
  });

  test('mistakes are explained', async () => {
    const plain = (await serve([[200]])).url.replace('http', 'https');
    await expect(pets(plain).create()).rejects.toThrow(/TLS failed \([\w ]+\); the port may not serve HTTPS/);
    await expect(pets(plain, { ca_file: __filename }).read()).rejects.toThrow('holds no certificate in PEM');
    await expect(pets((await serve([[200]], other)).url, { ca_file: other.file }).read()).rejects.toThrow('is for another host');
  });

  test('a client certificate is shown to a server that asks', async () => {
    const { url } = await serve([[201]], { ...own, requestCert: true, ca: other.cert });
    const post = (identity?: { cert: string; key: string }) =>
      send({ method: 'POST', url: new URL(url), headers: {} }, { signal, maxBytes: 99, tls: { ca: own.cert, identity } });
    expect((await post({ cert: other.cert, key: other.key })).status).toBe(201);
    await expect(post()).rejects.toMatchObject({ message: expect.stringContaining('client cert'), progress: { mayHaveArrived: false } });
  });
});

describe('connections', () => {
  test('reads share one, and are sent again if it has gone stale; a change uses another', async () => {
    const api = await serve([[200, PET], [200, PET], (request) => request.socket.destroy(), [200, PET]]);
    const { read, create } = pets(api.url);
    for (const call of [read, create, read]) await call();
    const sockets = api.requests.map(({ socket }) => socket);
    expect(sockets.map((socket) => sockets.indexOf(socket))).toEqual([0, 1, 0, 3]);
  });

  test('changes over TLS share one only while they follow each other closely, and none is sent again', async () => {
    const api = await serve([[200, PET], [200, PET], [200, PET], (request) => request.socket.destroy()], second);
    const post = () => send({ method: 'POST', url: new URL(api.url), headers: {} }, { signal, maxBytes: 99, tls: { ca: second.cert } });
    await post();
    await post();
    await once(api.requests[0].socket, 'close');
    await post();
    await expect(post()).rejects.toMatchObject({ progress: { mayHaveArrived: true } });
    const sockets = api.requests.map(({ socket }) => socket);
    expect(sockets.map((socket) => sockets.indexOf(socket))).toEqual([0, 0, 2, 2]);
  });

  test('a change without TLS has one to itself', async () => {
    const api = await serve([[200, PET], [200, PET]]);
    const { create } = pets(api.url);
    for (const call of [create, create]) await call();
    expect(api.requests.map(({ headers }) => headers.connection)).toEqual(['close', 'close']);
  });

  test.each(['', 'half'])('a body that has no length is not whole when the time is up: "%s"', async (body) => {
    const port = await start(createServer((socket) => socket.write(`HTTP/1.1 200 OK\r\n\r\n${body}`)));
    const transport = { signal: AbortSignal.timeout(200), maxBytes: 99 };
    await expect(send({ method: 'GET', url: new URL(`http://127.0.0.1:${port}`), headers: {} }, transport)).rejects.toThrow(/time/);
  });

  test('a GET that creates is not sent again', async () => {
    const api = await serve([[200, PET], (request) => request.socket.destroy()]);
    const { read, create } = pets(api.url, { create: { method: 'GET', path: '/new' } });
    await read();
    await expect(create()).rejects.toThrow('connection was closed');
    expect(api.seen()).toEqual(['GET /pets/7', 'GET /new']);
  });

  test('a failure says whether the request may have arrived', async () => {
    const post = (url: string) => send({ method: 'POST', url: new URL(url), headers: {} }, { signal, maxBytes: 99 });
    const cut = await serve([(request) => request.socket.destroy()]);
    await expect(post(`http://127.0.0.1:${await freePort()}`)).rejects.toMatchObject({ progress: { mayHaveArrived: false } });
    await expect(post(cut.url)).rejects.toMatchObject({ progress: { mayHaveArrived: true } });
  });
});
