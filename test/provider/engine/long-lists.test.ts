import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { jsonBytes, writeJson } from '../../../provider/core/json-write';
import { match } from '../../../provider/engine/drift/match';
import { REWRITES } from '../../../provider/engine/drift/rewrites';

const COUNT = 300;
const address = (at) => `10.${at >> 8}.${at & 255}.1`;
const rule = (at) => ({ action: 'allow', cidrs: [address(at), '10.255.0.1'] });
const same = (item) => item;

/** Matches a list that the server has reversed and given IDs. `work` counts the values that differed, for each item. */
function reversed(itemAt, respell, ignored?: string[]) {
  const sent = Array.from({ length: COUNT }, (_, at) => itemAt(at));
  const read = sent.map((item, at) => ({ ...respell(item, at), id: at })).reverse();
  let asked = 0;
  const known = () => {
    asked++;
    return [];
  };
  const { differences, arranged } = match(fromPlain(sent), fromPlain(read), { ignored, known, possible: () => REWRITES });
  return { isSame: differences.length === 0, ids: (toPlain(arranged) as { id: number }[]).map(({ id }) => id), work: asked / COUNT };
}

test.each([
  ['inner lists', rule, same],
  ['reversed inner lists', rule, (item) => ({ ...item, cidrs: [...item.cidrs].reverse() })],
  ['inner lists that come back as JSON text', rule, (item) => ({ ...item, cidrs: JSON.stringify(item.cidrs) })],
  ['inner objects', (at) => ({ to: [{ host: `H${at}`, off: false }] }), ({ to }) => ({ to: [{ host: to[0].host.toLowerCase() }] })],
  ['a dropped empty value', (at) => ({ at, to: [{ on: false }, { on: true }] }), ({ at }) => ({ at, to: [{}, { on: true }] })],
  ['JSON text', (at) => ({ policy: `{ "b": ${at}, "a": 1 }` }), ({ policy }) => ({ policy: JSON.stringify(JSON.parse(policy)) })],
  ['JSON text in another case', (at) => ({ policy: `{"Id":"A${at}"}` }), ({ policy }) => ({ policy: policy.toUpperCase() })],
  ['other text with brackets', (at) => ({ host: `[FE80::${at}]:80` }), ({ host }) => ({ host: host.toLowerCase() })],
  ['partly masked values', (at) => ({ key: `secret-${1000 + at}` }), ({ key }) => ({ key: `****${key.slice(-4)}` })],
  ['masks of several shapes', (at) => ({ key: `${at}-secret-${at}` }), ({ key }, at) =>
    ({ key: [key.toUpperCase(), key.replace('secret', '***'), key.replace(/.*t/, '***')][at % 3] })],
  ['masks that differ only together', (at) => ({ a: `key-${at % 17}`, b: [`key-${at % 19}`] }), ({ a, b }) =>
    ({ a: a.replace('key', '***'), b: [b[0].replace('key', '***')] })],
  ['masks that were sent', (at) => ({ key: `****${at}` }), same],
  ['masks in JSON text', (at) => ({ at, text: '{ "key": "****" }' }), ({ at }) => ({ at, text: '{"key":"****"}' })],
  ['a masked inner list', (at) => ({ at, keys: [`key${at}`] }), ({ at }) => ({ at, keys: ['*****'] })],
])('items with %s are matched without comparing every pair', (_name, itemAt, respell) => {
  const { isSame, ids, work } = reversed(itemAt, respell);
  expect({ isSame, ids }).toEqual({ isSame: true, ids: [...Array(COUNT).keys()] });
  expect(work).toBeLessThan(20);
});

test('an unknown spelling is a difference, which is found without comparing every pair', () => {
  const { isSame, work } = reversed(rule, (item) => ({ ...item, cidrs: item.cidrs.map((cidr) => `${cidr}/32`) }));
  expect(isSame).toBe(false);
  expect(work).toBeLessThan(20);
});

test('an ignored item of an inner list does not tell items apart', () => {
  expect(reversed(rule, (item) => ({ ...item, cidrs: [item.cidrs[0], 'other'] }), ['[*].cidrs[1]']).isSame).toBe(true);
});

test('the size of a value is counted without writing it', () => {
  const long = ['', 'x'].map((start) => `${start}${'😀'.repeat(20_000)}\n"\ud800`);
  for (const value of [null, '', [], {}, 1.5, { 'é"': [true, {}, 10n ** 30n], long }].map(fromPlain)) {
    expect(jsonBytes(value)).toBe(Buffer.byteLength(writeJson(value)));
  }
});
