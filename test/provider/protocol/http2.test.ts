import { once } from 'node:events';
import * as http2 from 'node:http2';
import * as net from 'node:net';
import { buffer as bodyOf } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { answer, GrpcMethod } from '../../../provider/protocol/transport/grpc';
import { Connection } from '../../../provider/protocol/transport/http2/connection';
import { encodeFrames, FrameReader, TYPE } from '../../../provider/protocol/transport/http2/frames';
import { PathReader } from '../../../provider/protocol/transport/http2/hpack';
import { listen } from '../../support/loopback';

/* The client is Node's, which is nghttp2, so it shares none of our assumptions. */

const PREFACE = Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n');
const MAX_BODY_BYTES = 20 * 2 ** 20;

let server: net.Server;
let port: number;
let method: (path: string) => GrpcMethod | undefined;
let answers: Promise<void>[];
let sessions: http2.ClientHttp2Session[];

const echo: GrpcMethod = async (message, { send }) => send(message);

beforeEach(async () => {
  [answers, sessions, method] = [[], [], () => echo];
  server = net.createServer((socket) => new Connection(socket.setNoDelay(), {
    maxBodyBytes: MAX_BODY_BYTES,
    request: (request) => void answers.push(answer(request, method(request.path))),
  }).start());
  port = await listen(server);
});

afterEach(async () => {
  sessions.forEach((session) => session.destroy());
  await once(server.close(), 'close');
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

test('finds the path of each request, however the headers before it were compressed', async () => {
  method = (path) => async (_message, { send }) => send(Buffer.from(path));
  const session = connect({ maxSendHeaderBlockLength: 2 ** 20 });
  const path = fc.oneof(fc.constantFrom('/', '/tfplugin6.Provider/ReadResource'), fc.stringMatching(/^\/[\w./-]{1,150}$/));
  const value = fc.oneof(fc.stringMatching(/^[!-~]{1,40}$/), fc.nat(40_000).map((length) => `${'~'.repeat(length)}a`));
  const headers = fc.dictionary(fc.stringMatching(/^x-[a-z]{1,2}$/), value, { maxKeys: 4 });
  await fc.assert(fc.asyncProperty(path, headers, async (sent, others) => {
    const { body } = await finish(start(session, Buffer.alloc(0), { ...others, ':path': sent }));
    expect(body.subarray(5).toString()).toBe(sent);
  }), { seed: 1, numRuns: 400 });
});

// nghttp2 never puts a path into its table, but Go's client does.
test('finds a path that the client has put into its table, also behind other entries', () => {
  const reader = new PathReader();
  const field = (first: number, value: string) => [first, value.length, ...Buffer.from(value)];
  const [newPath, newAuthority, newest] = [0x44, 0x41, 0x80 + 62];
  expect(reader.pathIn(Buffer.from([...field(newPath, '/one'), ...field(newAuthority, '/host')]))).toBe('/one');
  expect(reader.pathIn(Buffer.of(newest))).toBe('');
  expect(reader.pathIn(Buffer.of(newest + 1))).toBe('/one');
  // A new entry that takes its name from the second newest.
  expect(reader.pathIn(Buffer.from([0x7f, ...field(0, '/two')]))).toBe('/two');
  expect([newest, newest + 2].map((index) => reader.pathIn(Buffer.of(index)))).toEqual(['/two', '/one']);
  expect(() => reader.pathIn(Buffer.of(newest + 3))).toThrow('refers to no entry');
});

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

test('joins the small messages that wait for a window, and keeps their order', async () => {
  const messages = Array.from({ length: 100_000 }, (_, index) => Buffer.from(`${index}`));
  method = () => async (_message, { send }) => messages.forEach((message) => send(message));
  const stream = start(connect(), Buffer.alloc(0));
  const chunks: Buffer[] = [];
  await once(stream.on('data', (chunk) => chunks.push(chunk)), 'end');
  expect(Buffer.concat(chunks).equals(Buffer.concat(messages.map(framed)))).toBe(true);
  expect(chunks.length).toBeLessThan(messages.length / 10);
});

test('refuses a request over the limit, refills its window, and goes on', async () => {
  const session = connect();
  expect(await finish(start(session, Buffer.alloc(MAX_BODY_BYTES)))).toMatchObject({ status: '8', text: expect.stringContaining('limit') });
  expect((await finish(start(session, Buffer.from('next')))).status).toBe('0');
  expect(2 ** 31 - session.state.remoteWindowSize!).toBeLessThan(MAX_BODY_BYTES / 2);
});

test('reports a failure whose text needs several frames', async () => {
  const text = 'é!'.repeat(4000);
  method = () => () => Promise.reject(new Error(text));
  expect(await finish(start(connect(), Buffer.alloc(0)))).toMatchObject({ status: '13', text });
});

test('answers a ping', async () => {
  const session = connect();
  await once(session, 'connect');
  const payload = Buffer.from('12345678');
  expect(await new Promise((resolve) => session.ping(payload, (_error, _ms, back) => resolve(back)))).toEqual(payload);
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

const headersFrame = (flags: number, ...bytes: number[]) => ({ type: TYPE.headers, flags, stream: 1, payload: Buffer.from(bytes) });
const afterPreface = (...frames: ReturnType<typeof headersFrame>[]) => Buffer.concat([PREFACE, encodeFrames(frames)]);

test.each([
  ['HTTP/1.1', Buffer.from('POST /a.B/C HTTP/1.1\r\nHost: localhost\r\n\r\n')],
  ['a frame over the limit', Buffer.concat([PREFACE, Buffer.of(0, 0x40, 1, 0, 0, 0, 0, 0, 1)])],
  ['an index past the table', afterPreface(headersFrame(5, 0xf0))],
  ['a header that is cut short', afterPreface(headersFrame(5, 0x44, 9, 0x2f))],
  ['more padding than content', afterPreface(headersFrame(13, 9, 0x84))],
  ['an interrupted header block', afterPreface(headersFrame(1, 0x84), headersFrame(5, 0x84))],
])('closes a connection that sends %s, and runs nothing', async (_name, bytes) => {
  const socket = net.connect(port, '127.0.0.1').on('error', () => undefined).resume();
  socket.write(bytes);
  await new Promise((resolve) => socket.once('close', resolve));
  expect(answers).toEqual([]);
});

test('reads the same frames wherever the bytes are split', () => {
  const payload = fc.uint8Array({ maxLength: 30 }).map((bytes) => Buffer.from(bytes));
  const frame = fc.record({ type: fc.nat(255), flags: fc.nat(255), stream: fc.nat(), payload });
  fc.assert(fc.property(fc.array(frame), fc.integer({ min: 1, max: 60 }), (frames, size) => {
    const bytes = afterPreface(...frames);
    const reader = new FrameReader();
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => bytes.subarray(index * size, (index + 1) * size));
    expect(chunks.flatMap((chunk) => reader.read(chunk))).toEqual(frames);
  }), { seed: 1 });
});
