import { create, DescField, DescMessage, fromBinary, ScalarType, toBinary } from '@bufbuild/protobuf';
import { Provider } from '../../../provider/protocol/generated/services';
import { Provider as Described } from '../../../provider/protocol/generated/tfplugin6_pb';
import { decodeMessage, encodeMessage } from '../../../provider/protocol/protobuf';

const SCALARS = {
  [ScalarType.STRING]: 'né 😀',
  [ScalarType.BYTES]: new Uint8Array(200).fill(7),
  [ScalarType.BOOL]: true,
  [ScalarType.INT32]: -5,
  [ScalarType.INT64]: -(2n ** 62n),
};

/** A message with every field set, down to a depth. */
function filled(message: DescMessage, depth: number): Record<string, unknown> {
  const one = (field: DescField): unknown => (field.message ? filled(field.message, depth - 1) : SCALARS[field.scalar] ?? 1);
  return Object.fromEntries((depth > 0 ? message.fields : []).map((field) => {
    if (field.oneof) return [field.oneof.localName, { case: field.localName, value: one(field) }];
    const value = one(field);
    return [field.localName, { list: [value, value], map: { a: value, b: value } }[field.fieldKind] ?? value];
  }));
}

/** Without the library's type names, and with plain prototypes. */
const plain = (message: unknown): unknown => JSON.parse(JSON.stringify(message, (key, value) => {
  if (key === '$typeName') return undefined;
  return typeof value === 'bigint' || ArrayBuffer.isView(value) ? `${typeof value} ${value}` : value;
}));

test.each(Described.methods.map(({ localName }) => localName))('%s is read and written as protobuf-es does it', (name) => {
  for (const side of ['input', 'output']) {
    const [described, table] = [Described.method[name][side], Provider.method[name][side]];
    for (const message of [{}, filled(described, 1), filled(described, 5)]) {
      const bytes = toBinary(described, create(described, message));
      const expected = plain(fromBinary(described, bytes));
      expect(plain(decodeMessage(table, bytes))).toEqual(expected);
      expect(plain(fromBinary(described, new Uint8Array(encodeMessage(table, message))))).toEqual(expected);
    }
  }
});

test('the first element of a list is a step of a path, although 0 is the default', () => {
  const requiresReplace = [{ steps: [{ selector: { case: 'elementKeyInt' as const, value: 0n } }] }];
  const bytes = encodeMessage(Provider.method.planResourceChange.output, { requiresReplace });
  expect(fromBinary(Described.method.planResourceChange.output, bytes)).toMatchObject({ requiresReplace });
});

test('an unknown field is skipped, and a message that is cut off is refused', () => {
  const { input } = Provider.method.readResource;
  const bytes = Uint8Array.of(0x7a, 2, 1, 1, 0x78, 0x81, 1, 0x0a, 2, 0x6f, 0x6b);
  expect(decodeMessage(input, bytes).typeName).toBe('ok');
  expect(() => decodeMessage(input, bytes.subarray(0, -1))).toThrow('premature EOF');
});
