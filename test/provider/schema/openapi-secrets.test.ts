import * as fs from 'node:fs';
import { OpenApiSelection } from '../../../provider/settings/rest/spec';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { shapeOf } from '../../../provider/schema/build-shape';
import { hasSecrets } from '../../../provider/schema/shape';
import { list, object, text } from '../../support/schemas';
import { here } from '../process/support';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
let count = 0;

/** The property `name` of a type whose API returns it, and takes it too unless it is an output. */
function property(name: string, schema: object, overrides?: OpenApiSelection['overrides'], isOutput = false) {
  const file = here(`secrets-${count++}.json`);
  const requestBody = content(object({ title: text, ...!isOutput && { [name]: schema } }));
  const responses = { 200: content(object({ id: text, title: text, [name]: schema })) };
  fs.writeFileSync(file, JSON.stringify({
    openapi: '3.0.3',
    paths: { '/users': { post: { requestBody } }, '/users/{id}': { get: { responses }, put: { requestBody }, delete: {} } },
  }));
  const found = shapeOf(readOpenApi(file, { path: '/users', overrides }).schema).properties.find((it) => it.name === name)!;
  return { ...found, isHidden: hasSecrets(found.shape) };
}

test.each<[string, object]>([
  ...['password', 'token', 'secret', 'privatekey', 'apiKey', 'client_secret', 'SecretAccessKey', 'private_key_pem', 'ssh-passphrase']
    .map((name): [string, object] => [name, text]),
  ['tokens', list(text)],
  ['secret', {}],
  ['key', { ...text, description: 'The Base64 encoded secret key, empty in lists' }],
  ['db', object({ users: list(object({ adminPassword: text })) })],
  ['login', { oneOf: [object({ user: text }), object({ password: text })] }],
  ['pin', { ...text, 'x-ms-secret': true }],
  ['pin', { ...text, 'x-sensitive': true }],
])('%s as %j is sensitive, as an input and as an output', (name, schema) => {
  expect(property(name, schema)).toMatchObject({ isHidden: true, writeOnly: false });
  expect(property(name, schema, undefined, true)).toMatchObject({ isHidden: true, readOnly: true });
});

test.each<[string, object]>([
  ...['token_type', 'password_policy', 'secretName', 'token_url', 'api_key_id', 'public_key', 'key', 'secretary', 'nextPageToken']
    .map((name): [string, object] => [name, text]),
  ['has_password', {}],
  ['key', { ...text, description: 'The name of the secret key' }],
  ['must_change_password', { type: 'boolean' }],
  ['max_tokens', { type: 'integer' }],
  ['send_token', { enum: ['header', 'body'] }],
  ['token', { ...text, 'x-sensitive': false }],
  ['name', { ...text, readonly: true }],
])('%s as %j is not sensitive', (name, schema) => {
  expect(property(name, schema).isHidden).toBe(false);
});

test('an override shows a value whose name only looks like that of a secret', () => {
  expect(property('token', text, { token: { sensitive: false } }).isHidden).toBe(false);
  expect(property('db', list(object({ token: text })), { 'db[*].token': { sensitive: false } }).isHidden).toBe(false);
});

test.each([true, false])('a keyword that would be ignored is refused until an override says %s', (value) => {
  const [secret, fixed] = [{ ...text, sensitive: true }, { ...text, forceNew: true }];
  expect(() => property('pin', secret)).toThrow(/"pin" has the keyword sensitive in the spec[^]*the override sensitive/);
  expect(() => property('db', object({ zone: fixed }))).toThrow(/"zone" has the keyword forceNew in the spec[^]*the override replace/);
  expect(property('pin', secret, { pin: { sensitive: value } }).isHidden).toBe(value);
  expect(property('zone', fixed, { zone: { replace: value } }).replace).toBe(value);
});
