import { once } from 'node:events';
import * as http2 from 'node:http2';
import * as net from 'node:net';
import { buffer as bodyOf } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { answer, GrpcMethod } from '../../../provider/protocol/transport/grpc';
import { createHttp2Server } from '../../../provider/protocol/transport/server';
import { listen } from '../../support/loopback';

let server: net.Server;
let port: number;
let method: (path: string) => GrpcMethod | undefined;
let answers: Promise<void>[];
let sessions: http2.ClientHttp2Session[];

const echo: GrpcMethod = async (message, { send }) => send(message);

beforeEach(async () => {
  [answers, sessions, method] = [[], [], () => echo];
  server = createHttp2Server(undefined, {
    request: ({ path, stream }) => void answers.push(answer(stream, method(path))),
    disconnected: () => undefined,
  });
  port = await listen(server);
});

afterEach(async () => {
  sessions.forEach((session) => session.destroy());
  await new Promise((resolve) => server.close(resolve));
});

function connect(options: http2.ClientSessionOptions = {}) {
  const session = http2.connect(`http://127.0.0.1:${port}`, { maxSessionMemory: 1024, ...options }).on('error', () => undefined);
  sessions.push(session);
  return session;
}

function framed(message: Buffer) {
  const prefix = Buffer.alloc(5);
  prefix.writeUInt32BE(message.length, 1);
  return Buffer.concat([prefix, message]);
}

const start = (session: http2.ClientHttp2Session, message: Buffer, headers = {}) =>
  session.request({ ':method': 'POST', ':path': '/a.B/C', ...headers }).on('error', () => undefined).end(framed(message));

async function finish(stream: http2.ClientHttp2Stream) {
  const [[trailers], body] = await Promise.all([once(stream, 'trailers'), bodyOf(stream)]);
  return { status: trailers['grpc-status'], text: decodeURIComponent(trailers['grpc-message'] ?? ''), body };
}

test.each<[string, http2.ClientSessionOptions]>([
  ['default windows', {}],
  ['a tiny window', { settings: { initialWindowSize: 700 } }],
  ['padded frames', { paddingStrategy: http2.constants.PADDING_STRATEGY_MAX }],
])('carries interleaved messages of any size, with %s', async (_name, options) => {
  const session = connect(options);
  const sizes = [0, 1, 16_378, 16_379, 16_380, 65_530, 65_531, 300_000];
  const messages = sizes.map((size, index) => Buffer.alloc(size, `message ${index}`));
  const results = await Promise.all(messages.map((message) => finish(start(session, message))));
  expect(results.map(({ status, body }, index) => [status, body.equals(framed(messages[index]))])).toEqual(sizes.map(() => ['0', true]));
});

test('refuses a request over the limit, and goes on', async () => {
  const session = connect();
  const stream = session.request({ ':method': 'POST', ':path': '/a.B/C' });
  const mebibyte = Buffer.alloc(2 ** 20);
  for (let count = 0; count <= 256; count++) stream.write(mebibyte);
  expect(await finish(stream.end())).toMatchObject({ status: '8', text: expect.stringContaining('limit of 256 MiB') });
  expect((await finish(start(session, Buffer.from('next')))).status).toBe('0');
}, 60_000);

test('is done with an unknown method while its request is still open, so that shutdown does not wait for it', async () => {
  method = () => undefined;
  const [headers] = await once(connect().request({ ':method': 'POST', ':path': '/plugin.GRPCBroker/StartStream' }), 'response');
  expect(headers['grpc-status']).toBe('12');
  await expect(answers[0]).resolves.toBeUndefined();
});

test('reports a failure whose text needs several frames', async () => {
  const text = 'é!'.repeat(4000);
  method = () => () => Promise.reject(new Error(text));
  expect(await finish(start(connect(), Buffer.alloc(0)))).toMatchObject({ status: '13', text });
});

describe('an answer that the client does not read', () => {
  let session: http2.ClientHttp2Session;
  let stream: http2.ClientHttp2Stream;
  let backlog: () => number;
  const large = Buffer.alloc(2 ** 20, 'large');

  beforeEach(async () => {
    method = () => async (message, responses) => {
      ({ backlog } = responses);
      responses.send(message);
    };
    session = connect();
    await once(stream = start(session, large), 'response');
  });

  test('is not done until it has been read', async () => {
    expect(await Promise.race([answers[0], sleep(50, 'waiting')])).toBe('waiting');
    expect(backlog()).toBeGreaterThan(large.length / 2);
    expect((await finish(stream)).body.equals(framed(large))).toBe(true);
    await answers[0];
    expect(backlog()).toBe(0);
  });

  test('is given up when the client cancels it, and holds up no other', async () => {
    stream.destroy();
    await answers[0];
    expect((await finish(start(session, Buffer.from('next')))).body).toEqual(framed(Buffer.from('next')));
  });

  test('is given up when the connection closes', async () => {
    session.destroy();
    await expect(answers[0]).resolves.toBeUndefined();
  });
});

test('does not run a method on half of a message', async () => {
  const ran = jest.fn(echo);
  method = () => ran;
  const stream = connect().request({ ':method': 'POST', ':path': '/a.B/C' }).end(framed(Buffer.from('half')).subarray(0, 7));
  expect(await finish(stream)).toMatchObject({ status: '13', text: expect.stringContaining('not one whole') });
  expect(ran).not.toHaveBeenCalled();
});
