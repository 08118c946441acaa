import { Json, JsonObject } from '../../../provider/core/json';
import { CLEAR_KEY, mergeOver, splitReport, withoutPaths } from '../../../provider/engine/outputs';

test.each<[JsonObject, Json | undefined, JsonObject]>([
  [{ a: '1', b: '1' }, { b: '2', c: '2' }, { a: '1', b: '2', c: '2' }],
  [{ login: { user: 'a', password: 'p' } }, { login: { user: 'b', password: null } }, { login: { user: 'b', password: 'p' } }],
  [{ list: ['1', '2'] }, { list: ['3'] }, { list: ['3'] }],
  [{ a: '1', b: true }, { a: '', b: false, c: null }, { a: '', b: false, c: null }],
  [{ a: '1' }, undefined, { a: '1' }],
  [{ a: '1' }, ['2'], { a: '1' }],
])('%j under %j', (under, over, expected) => {
  const before = JSON.stringify(under);
  expect(mergeOver(under, over)).toEqual(expected);
  expect(JSON.stringify(under)).toBe(before);
});

test('the paths to clear are no output', () => {
  expect(splitReport({ a: '1', [CLEAR_KEY]: ['b'] })).toEqual({ outputs: { a: '1' }, clear: ['b'] });
  expect(splitReport()).toEqual({ outputs: {}, clear: [] });
});

test.each<[Json]>([['b'], [['b', true]], [{ b: true }]])('%j is not a list of paths to clear', (clear) => {
  expect(splitReport({ a: '1', [CLEAR_KEY]: clear })).toEqual({ outputs: { a: '1' }, clear: undefined });
});

test.each<[string[], JsonObject]>([
  [['a.b', 'missing'], { a: {}, list: [{ k: '1' }, { k: '2' }] }],
  [['a', 'list[*].k'], { list: [{}, {}] }],
  [['list[0]'], { a: { b: '1' }, list: [{ k: '2' }] }],
])('clearing %j', (paths, expected) => {
  expect(withoutPaths({ a: { b: '1' }, list: [{ k: '1' }, { k: '2' }] }, paths)).toEqual(expected);
});
