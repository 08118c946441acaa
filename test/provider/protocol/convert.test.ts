import { parseJson } from '../../../provider/core/json-parse';
import { conform, inferType, isKnown, toJson, unwrap } from '../../../provider/protocol/convert';
import { Type, Typed, UNKNOWN } from '../../../provider/protocol/value';

test('finds an unknown at any depth', () => {
  const value = { a: new Typed(['list', 'string'], ['x', UNKNOWN]) };
  expect(isKnown(value)).toBe(false);
  expect(isKnown({ a: new Typed(['list', 'string'], ['x', null]) })).toBe(true);
  expect(unwrap(value)).toEqual({ a: ['x', UNKNOWN] });
  expect(() => toJson(value)).toThrow('not known');
});

test('infers objects and tuples', () => {
  expect(inferType(parseJson('{"a":[1,"x",true,null]}'))).toEqual(['object', { a: ['tuple', ['number', 'string', 'bool', 'dynamic']] }]);
});

test.each<[string, Type, boolean]>([
  ['{"a":["x",null]}', ['map', ['list', 'string']], true],
  ['{"a":[1]}', ['object', { a: 'dynamic' }], true],
  ['1', 'string', false],
  ['"true"', 'bool', false],
  ['[1]', ['tuple', ['number', 'number']], false],
  ['{"a":1,"b":2}', ['object', { a: 'number' }], false],
  ['{"b":2}', ['object', { a: 'number' }], false],
  ['[1,"x"]', ['list', 'dynamic'], false],
])('whether %s conforms to %j is %s', (text, type, fits) => {
  const value = conform(parseJson(text), type);
  expect(value === undefined ? undefined : toJson(value)).toEqual(fits ? parseJson(text) : undefined);
});
