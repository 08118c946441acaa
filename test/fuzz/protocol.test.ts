import { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import fc from 'fast-check';
import { CHUNK_SIZES, chunksOf, damaged, fuzz, soup, unlessRefused } from './support';
import { Schema } from '../../provider/protocol/schema';
import { answer } from '../../provider/protocol/transport/grpc';
import { Connection, Request } from '../../provider/protocol/transport/http2/connection';
import { encodeFrames, FLAG, TYPE } from '../../provider/protocol/transport/http2/frames';
import { pack, unpack } from '../../provider/protocol/wire/object';
import { fromStored, parseStored } from '../../provider/protocol/wire/stored';

const SCHEMA: Schema = {
  description: '',
  attributes: {
    id: { type: 'string', description: '' },
    tags: { type: ['map', 'string'], description: '' },
    any: { type: 'dynamic', description: '' },
  },
};
const STORED = {
  id: 'a',
  tags: { a: 'b' },
  any: { type: ['object', { a: ['tuple', ['number', ['list', 'bool']]], b: 'string' }], value: { a: [1.5, [true]], b: 'c' } },
};
const bytesOf = (value: unknown) => Buffer.from(JSON.stringify(value));
const read = (raw: Parameters<typeof parseStored>[0]) => fromStored(parseStored(raw), SCHEMA);

fuzz('stored state fits the wire', damaged(STORED, ['type', 'value', 'a'], ['object', 'tuple', 'list', 'string', 'dynamic']), (stored) => {
  const state = unlessRefused(() => read({ json: bytesOf(stored) }));
  if (state) expect(unpack(pack(state, SCHEMA), SCHEMA)).toEqual(state);
});

fuzz('a flatmap keeps every key of a map', fc.array(fc.tuple(soup('a', '.', '#', '__proto__'), fc.string())), (entries) => {
  const flatmap = Object.fromEntries([['id', 'a'], ['tags.%', '0'], ...entries.map(([key, text]) => [`tags.${key}`, text])]);
  expect(new Map(Object.entries(read({ json: Buffer.alloc(0), flatmap }).tags as object))).toEqual(new Map(entries));
});

fuzz('damaged msgpack is a value or is refused', fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }), (edits) => {
  const msgpack = Buffer.from(pack(read({ json: bytesOf(STORED) }), SCHEMA).msgpack);
  for (const [place, byte] of edits) msgpack[place % msgpack.length] = byte;
  const value = unlessRefused(() => unpack({ msgpack }, SCHEMA), ({ message }) => message.startsWith('Terraform sent'));
  if (value) expect(() => pack(value, SCHEMA)).not.toThrow();
});

test('a value may come as JSON in place of msgpack', () => {
  expect(unpack({ msgpack: Buffer.alloc(0), json: bytesOf(STORED) }, SCHEMA)).toEqual(read({ json: bytesOf(STORED) }));
});

const FRAME = fc.tuple(fc.constantFrom(0, 0, 1), fc.nat(4), fc.uint8Array({ maxLength: 4 }), fc.constantFrom(9, 9, 9, 3), CHUNK_SIZES);

const PREFACE = Buffer.from('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n');

/** A connection's start, and one request for the path `/` with its body in these pieces. */
function requestOf(pieces: Uint8Array[]): Buffer {
  return Buffer.concat([PREFACE, encodeFrames([
    { type: TYPE.headers, flags: FLAG.endHeaders, stream: 1, payload: Buffer.of(0x84) },
    ...pieces.map((piece) => ({ type: TYPE.data, flags: 0, stream: 1, payload: Buffer.from(piece) })),
    { type: TYPE.data, flags: FLAG.endStream, stream: 1, payload: Buffer.alloc(0) },
  ])]);
}

/** Gives the messages that the method got, and all that the server wrote. */
async function serve(bytes: Buffer) {
  const [received, answers]: [number[][], Promise<void>[]] = [[], []];
  let written = '';
  const socket = new Duplex({
    read() {},
    write(chunk, _encoding, done) {
      written += chunk.toString('latin1');
      done();
    },
  });
  const request = (given: Request) => void answers.push(answer(given, async (message) => void received.push([...message])));
  new Connection(socket as Socket, { maxBodyBytes: 100, request }).start();
  socket.emit('data', bytes);
  await Promise.all(answers);
  return { received, written };
}

fuzz('gRPC takes exactly one whole message', FRAME, async ([flag, length, message, cut, sizes]) => {
  const { received, written } = await serve(requestOf(chunksOf(Buffer.from([flag, 0, 0, 0, length, ...message]).subarray(0, cut), sizes)));
  const status = Number(/grpc-status.(\d+)/.exec(written)?.[1]);
  expect([status, received]).toEqual(flag === 0 && length === message.length && cut === 9 ? [0, [[...message]]] : [13, []]);
});

fuzz('damaged HTTP/2 runs one call at most', fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }), async (edits) => {
  const bytes = requestOf([Buffer.of(0, 0, 0), Buffer.of(0, 1, 7)]);
  for (const [place, byte] of edits) bytes[PREFACE.length + place % (bytes.length - PREFACE.length)] = byte;
  expect((await serve(bytes)).received.length).toBeLessThanOrEqual(1);
});
