import { decodeText } from '../../../provider/core/text';

const TEXT = '{"name": "é😀\ufffd"}\r\n';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16 LE with one', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 BE with one', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('reads %s', (_encoding, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test.each(['', 'one\0two\0'])('does not take %j for UTF-16', (text) => {
  expect(decodeText(Buffer.from(text))).toBe(text);
});

test.each([
  ['Windows code page', Buffer.from('café au lait', 'latin1')],
  ['not valid UTF-16', Buffer.of(0xff, 0xfe, 0x61, 0, 0x62)],
  ['not valid UTF-16', Buffer.of(0xfe, 0xff, 0xd8, 0, 0, 0x61)],
  ['UTF-16 with no byte-order mark', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16 with no byte-order mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['UTF-32', Buffer.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0)],
])('refuses bytes with "%s"', (cause, bytes) => {
  expect(() => decodeText(bytes)).toThrow(cause);
});
