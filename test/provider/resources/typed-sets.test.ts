import { JsonObject } from '../../../provider/core/json';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import * as compare from '../../../provider/engine/drift/compare';
import { toJson } from '../../../provider/protocol/convert';
import { shapeOf } from '../../../provider/schema/build-shape';
import { aligned } from '../../../provider/resources/typed/real';
import { attributesOf, withOutputs } from '../../../provider/resources/typed/values';
import { list, object, text } from '../../support/schemas';

const SIZE = 400;
const item = object({
  a: text,
  b: text,
  tags: list(text, { uniqueItems: true }),
  labels: { additionalProperties: text },
  token: { ...text, writeOnly: true },
  serial: { ...text, readOnly: true },
});
const { shape } = shapeOf(object({ it: list(item, { uniqueItems: true }) }) as JsonObject).properties[0];

/** The result, and how many pairs of elements were compared for it. */
function counted<T>(work: () => T): [T, number] {
  const spy = jest.spyOn(compare, 'differences');
  try {
    return [work(), spy.mock.calls.length];
  } finally {
    spy.mockRestore();
  }
}

describe.each<[string, (n: number) => object]>([
  ['one key', (n) => ({ a: `${n}` })],
  ['two keys together', (n) => ({ a: `${n % 20}`, b: `${Math.floor(n / 20)}` })],
  ['a nested set', (n) => ({ a: 'same', tags: ['all', `t${n}`] })],
  ['the keys of a map', (n) => ({ labels: { [`k${n}`]: 'same' } })],
  ['one key, beside a secret that read hides', (n) => ({ a: `${n}`, token: `s${n}` })],
])('a large set whose elements differ in %s', (_, make) => {
  const numbers = Array.from({ length: SIZE }, (__, n) => n);
  const desired = fromPlain(numbers.map(make));
  const served = (offset: number) => fromPlain(numbers.map((n) => ({ ...make(n + offset), token: undefined, serial: `${n}` })).reverse());

  test.each([0, 1, SIZE])('with %i changed is compared once for each element', (changed) => {
    const [result, comparisons] = counted(() => aligned(shape, served(changed), desired));
    expect(new Set(compare.differences(desired, result).map(({ path }) => path[0])).size).toBe(changed);
    expect(comparisons).toBeGreaterThanOrEqual(SIZE - changed);
    expect(comparisons).toBeLessThanOrEqual(2 * SIZE);
  });

  test('gets its read-only values with one comparison for each element', () => {
    const [result, comparisons] = counted(() => withOutputs(shape, attributesOf(shape, desired, () => null), served(0), 'all'));
    expect((toPlain(toJson(result)) as { serial: string }[]).map(({ serial }) => Number(serial))).toEqual(numbers);
    expect(comparisons).toBeLessThanOrEqual(2 * SIZE);
  });
});
