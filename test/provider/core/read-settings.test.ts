import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { readSettings } from '../../../provider/settings/read-settings';

const read = (attributes: object) => readSettings(fromPlain(attributes) as JsonObject);

test('takes values as Terraform does', () => {
  expect(read({ on_read: 'cat a', on_delete: null, environment: { A: 1, B: true, C: null }, retries: '2', desired: 'x' }))
    .toEqual({ on_read: { shell: 'cat a' }, environment: { A: '1', B: 'true' }, retries: 2 });
});

test.each([
  [{ on_read: '' }, 'on_read must not be empty'],
  [{ on_read: { shell: 'a', exec: ['b'] } }, 'on_read needs exactly one of shell, exec, script'],
  [{ on_read: { shel: 'a' } }, 'on_read has no argument "shel"'],
  [{ on_read: { exec: [] } }, 'on_read.exec must be a list that is not empty'],
  [{ on_read: { shell: 'a', args: [] } }, 'only with script'],
  [{ on_read: { exec: ['a'], interpreter: ['b'] } }, 'only with shell'],
  [{ secrets: { A: 'plain' } }, 'secrets.A must be an object with one of'],
  [{ environment: { STATEFUL_ID: 'a' } }, 'which the provider sets'],
  [{ timeout_seconds: 0 }, 'timeout_seconds must be a number of seconds'],
])('refuses %j', (attributes, message) => expect(() => read(attributes)).toThrow(message));
