import fc from 'fast-check';
import { idScanner } from '../../../provider/core/json-scanner';

function idIn(text: string | Buffer): string | undefined {
  const bytes = Buffer.from(text);
  const byByte = idScanner();
  bytes.forEach((byte) => byByte.push(Buffer.of(byte)));
  const id = idScanner().push(bytes).valueAt('id');
  expect(byByte.valueAt('id')).toEqual(id);
  return id?.toString();
}

test.each([
  '{"id":"é7"',
  '{"id":"é7","url":"ht',
  '{"id":"é7" "url":1}',
  '{"id":"é7"\nDone.',
  '{"id":"é7"} Done.',
  '{"id":"é7",oops}',
  '{"\\u0069d":"\\u00e97"}',
  '{"a":NaN,"b":-Infinity,"c":None,"d":,"e":[1,],"id":"é7"}',
  '{"path":"C:\\dir\nx","id":"é7"}',
  '{"a":{"id":"no"},"b":[{"id":"no"}],"c":"\\"id\\":\\"no\\"","id":"é7"}',
  `{"a":${'['.repeat(5000)}${']'.repeat(5000)},"id":"é7"}`,
  '{"id":"é7"}\n{"url":"x"}',
  Buffer.concat([Buffer.from('{"a":"\xff",', 'latin1'), Buffer.from('"id":"é7"}')]),
  '\uFEFF{"id":"é7",',
  Buffer.from('\uFEFF{"id":"é7",', 'utf16le'),
  Buffer.from('{"id":"é7",', 'utf16le').swap16(),
])('a complete top-level id is found (%#)', (text) => expect(idIn(text)).toBe('é7'));

test.each([
  '{"id":"7',
  '{"id":12',
  '{"id":"a"b"}',
  '{"id":"5" disk"}',
  '{"id":"a,"name":"b"}',
  '{"id":007}',
  '{"id":i-123}',
  '{"id":12/3}',
  '{"id":""}',
  '{"id":null}',
  '{"id":["a"]}',
  '{"id":{"id":"a"}}',
  '{"a":{"id":"a"}',
  '[{"id":"a"}]',
  'Made {"id":"a"}',
  '{"a":"b"c","id":"a"}',
  '{"id":"a","id":"b',
  '{"id":"a"}{"id":"b"}',
  Buffer.from('{"id":"\xe9"}', 'latin1'),
])('no id is guessed from %s', (text) => expect(idIn(text)).toBeUndefined());

test('a number keeps every digit', () => expect(idIn('{"id":12345678901234567890123,"a":')).toBe('12345678901234567890123'));

test('wherever a document is cut off, the id is exact or absent', () => {
  const member = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.record({ id: fc.string() }));
  const id = fc.oneof(fc.string({ unit: 'binary', minLength: 1 }), fc.integer());
  fc.assert(fc.property(fc.record({ a: member, id, z: member }), (value) => {
    const bytes = Buffer.from(JSON.stringify(value));
    const end = Buffer.byteLength(JSON.stringify({ a: value.a, id: value.id })) - (typeof value.id === 'string' ? 1 : 0);
    const found = Array.from(bytes, (_, length) => idScanner().push(bytes.subarray(0, length)).valueAt('id')?.toString());
    expect(found).toEqual(found.map((_, length) => (length < end ? undefined : String(value.id))));
  }), { seed: 1, numRuns: 100 });
});
