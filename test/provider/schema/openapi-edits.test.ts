import * as fs from 'node:fs';
import { OpenApiSelection } from '../../../provider/settings/rest/spec';
import { Override } from '../../../provider/settings/rest/edits';
import { withOverlay } from '../../../provider/rest/spec/overlay';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { shapeOf } from '../../../provider/schema/build-shape';
import { isComputed, propertiesWithin } from '../../../provider/schema/shape';
import { checkUpdateNeeds, repeatsFixedValue } from '../../../provider/resources/typed/update-rules';
import { object, text } from '../../support/schemas';
import { here } from '../process/support';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const flag = { type: 'boolean' };
const rules = { type: 'array', items: object({ port: text, token: text }) };

let count = 0;
function written(value: object): string {
  const file = here(`edited-${count++}.json`);
  fs.writeFileSync(file, JSON.stringify(value));
  return file;
}

const overlayOf = (...actions: object[]) => written({ overlay: '1.0.0', info: { title: 'Fixes', version: '1' }, actions });

function read(selection: Partial<OpenApiSelection> = {}) {
  const { schema, http } = readOpenApi(written({
    openapi: '3.0.3',
    paths: {
      '/users': { post: { requestBody: content(object({ username: text, admin: flag, mail: text, rules })) } },
      '/users/{id}': {
        get: { responses: { 200: content(object({ id: text, login: text, is_admin: flag, email: text, rules })) } },
        patch: { requestBody: content({ ...object({ admin: flag, mail: text, rules, pin: text }), required: ['pin'] }) },
        delete: {},
      },
    },
  }), { path: '/users', ...selection });
  return { http, shape: shapeOf(schema), properties: schema.properties as Record<string, object> };
}

test('a flag is read under its name with is_', () => {
  expect(read().properties.admin).toEqual({ ...flag, 'format': 'password', 'x-read-as': 'is_admin', 'x-computed': true });
});

test('an optional input that read returns is computed, at any depth, unless an override says otherwise', () => {
  const computed = (overrides = {}) => propertiesWithin(read({ overrides }).shape).filter(isComputed).map(({ name }) => name);
  expect(computed()).toEqual(['admin', 'rules', 'port', 'token']);
  expect(computed({ 'rules': { computed: false }, 'rules[*].token': { write_only: true }, 'mail': { read_as: 'email' } }))
    .toEqual(['admin', 'mail', 'port']);
  expect(() => computed({ email: { computed: true } })).toThrow('overrides has "email"');
});

test('an output stays known only while it has the value of the fixed input that it is named like', () => {
  const { shape } = read();
  const stays = (name: string, value: string) => repeatsFixedValue(
    shape, shape.properties.find((property) => property.name === name)!, { id: '1', username: 'al', [name]: value }, { username: 'al' });
  expect([stays('login', 'al'), stays('login', 'bo'), stays('email', 'al')]).toEqual([true, false, false]);
});

test('a plan asks for what update requires and read does not give', () => {
  const { shape } = read();
  expect(() => checkUpdateNeeds('user', shape, {}, 'update')).toThrow('update needs pin');
  expect(() => checkUpdateNeeds('user', shape, {}, 'create')).not.toThrow();
  expect(() => checkUpdateNeeds('user', shape, { write_only: { pin: '1' } }, 'update')).not.toThrow();
  expect(() => checkUpdateNeeds('user', read({ overrides: { pin: { omit: true } } }).shape, {}, 'update')).not.toThrow();
});

test('overrides become keywords', () => {
  const { properties, http } = read({
    overrides: {
      'mail': { read_as: 'email', compare: 'ignore-case', key: true, replace: true },
      'email': { stable: true, sensitive: true },
      'rules': { ordered: false },
      'rules[*].token': { write_only: true },
      'admin': { omit: true },
    },
  });
  expect(properties.mail).toEqual({
    ...text, 'x-read-as': 'email', 'x-compare': 'ignore-case', 'x-key': true, 'x-replace': true, 'x-computed': true,
  });
  expect(properties.email).toEqual({ ...text, 'readOnly': true, 'x-stable': true, 'format': 'password' });
  expect(properties.rules).toMatchObject({ 'x-compare': 'unordered', 'items': { properties: { token: { writeOnly: true } } } });
  expect([properties.admin, http.update?.fields]).toEqual([undefined, ['mail', 'rules', 'pin']]);
});

test.each<[string, Override, string]>([
  ['male', { omit: true }, 'It matches nothing. The properties there are'],
  ['rules[0].port', { omit: true }, 'write [*]'],
  ['mail.x', { omit: true }, 'has no properties'],
  ['a..b', {}, 'not a path'],
  ['username', { replace: false }, 'No update operation takes it'],
  ['mail', { stable: true }, 'stable is for outputs'],
  ['mail', { compare: 'loose' }, 'Write one of'],
])('the override %s: %j is refused', (path, override, message) => {
  expect(() => read({ overrides: { [path]: override } })).toThrow(message);
});

test('an overlay is applied before the type is read', () => {
  const target = '$.paths["/users/{id}"].get..schema.properties';
  const { properties } = read({ overlay_file: overlayOf({ target, update: { age: text } }, { target: `${target}.email`, remove: true }) });
  expect([properties.age, properties.email]).toEqual([{ ...text, readOnly: true }, undefined]);
});

test('actions merge, append and remove, in order', () => {
  const spec = { info: { title: 'a', tags: ['x'] }, list: [{ n: 1 }, { n: 2 }, { n: 1 }] };
  expect(withOverlay(spec, overlayOf(
    { target: '$', update: { info: { title: 'b', tags: ['y'] }, list: null } },
    { target: '$.list[?@.n == 1]', remove: true },
    { target: '$.list', update: { n: 3 } },
  ))).toEqual({ info: { title: 'b', tags: ['x', 'y'] }, list: [{ n: 2 }, { n: 3 }] });
  expect(spec.list).toHaveLength(3);
});

test('an overlay of version 1.1 copies, and replaces single values', () => {
  const actions = [{ target: '$.b', copy: '$.a' }, { target: '$.b.n', update: 2 }, { target: '$.list', copy: '$.list' }];
  expect(withOverlay({ a: { n: 1 }, b: {}, list: ['x'] }, written({ overlay: '1.1.0', actions })))
    .toEqual({ a: { n: 1 }, b: { n: 2 }, list: ['x', 'x'] });
});

test.each([
  [{ target: '$', copy: '$.nothing' }, 'must match one'],
  [{ target: '$', copy: '$', update: {} }, 'both update and copy'],
  [{ target: '$.nothing', remove: true }, 'matches nothing'],
  [{ target: '$.paths./pets', remove: true }, 'not a JSONPath'],
  [{ target: '$.title', update: {} }, 'neither an object nor a list'],
  [{ target: '$', updates: {} }, 'no field "updates"'],
  [{ target: '$', remove: 'false' }, 'true or false'],
])('the action %j is refused', (action, message) => {
  expect(() => withOverlay({ title: 'a' }, overlayOf(action))).toThrow(message);
});

test.each([['first', 'max'], ['start', 'limit'], ['startIndex', 'count']])('a list pages by %s beside %s', (offset, size) => {
  const users = { type: 'array', items: object({ id: text }) };
  const parameters = [offset, size].map((name) => ({ name, in: 'query', schema: { type: 'integer' } }));
  const file = written({
    openapi: '3.0.3',
    paths: {
      '/users': { post: { requestBody: content(object({ title: text })) }, get: { parameters, responses: { 200: content(users) } } },
      '/users/{id}': { delete: {} },
    },
  });
  expect(readOpenApi(file, { path: '/users' }).http.list?.paging?.offset).toBe(offset);
});
