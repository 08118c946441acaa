import { ServerHttp2Stream } from 'node:http2';
import { Duplex, PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { CHUNK_SIZES, chunksOf, damaged, fuzz, soup, unlessRefused } from './support';
import { Schema } from '../../provider/protocol/schema';
import { answer } from '../../provider/protocol/transport/grpc';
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

fuzz('gRPC takes exactly one whole message', FRAME, async ([flag, length, message, cut, sizes]) => {
  let trailers: Record<string, number> = {};
  const stream = Object.assign(Duplex.from({
    readable: Readable.from(chunksOf(Buffer.from([flag, 0, 0, 0, length, ...message]).subarray(0, cut), sizes)),
    writable: new PassThrough().resume(),
  }), { respond: () => undefined, sendTrailers: (sent: typeof trailers) => trailers = sent });
  stream.once('finish', () => stream.emit('wantTrailers'));
  const received: number[][] = [];
  await answer(stream as unknown as ServerHttp2Stream, async (bytes) => void received.push([...bytes]));
  const isWhole = flag === 0 && length === message.length && cut === 9;
  expect([trailers['grpc-status'], received]).toEqual(isWhole ? [0, [[...message]]] : [13, []]);
});
