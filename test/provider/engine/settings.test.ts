import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { hashOf } from '../../../provider/core/json-write';
import { identityOf } from '../../../provider/core/paths';
import { TOKEN_PLACEHOLDER, MANIFEST_FILE } from '../../../provider/core/manifest';
import { currentSettings } from '../../../provider/engine/last-synth';
import { readSettings } from '../../../provider/core/read-settings';
import { withDefaults } from '../../../provider/handlers/command-resolver';

const read = (attributes: object) => readSettings(fromPlain(attributes) as JsonObject);

describe('readSettings', () => {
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
    [{ environment: { STATEFUL_ID: 'a' } }, 'which the contract sets'],
    [{ timeout_seconds: 0 }, 'timeout_seconds must be a number of seconds'],
  ])('refuses %j', (attributes, message) => expect(() => read(attributes)).toThrow(message));
});

describe('currentSettings', () => {
  const start = process.cwd();
  const applied = { name: 'old' };
  const construct = (address: string) => `${address}["a] b"] app/${address}`;
  const stored = (address: string) =>
    ({ construct: construct(address), on_delete: { shell: 'broken' }, environment: { HOST: 'applied', ZONE: 'old' } });
  const entry = (address: string, environment: object, value = applied) => ({
    addresses: [address],
    settings: { construct: construct(address), on_delete: { shell: 'mended' }, environment, replace_on: ['name'] },
    identity: hashOf(identityOf(value, ['name'])),
  });
  let directory: string;

  beforeAll(() => {
    directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-settings-'));
    process.chdir(directory);
    fs.mkdirSync(path.dirname(MANIFEST_FILE));
    fs.writeFileSync(MANIFEST_FILE, JSON.stringify([
      entry('same', { HOST: TOKEN_PLACEHOLDER, ZONE: 'new' }),
      entry('replaced', { HOST: TOKEN_PLACEHOLDER, ZONE: 'new' }, { name: 'new' }),
    ]));
  });
  afterAll(() => {
    process.chdir(start);
    fs.rmSync(directory, { recursive: true });
  });

  test('gives today\'s code, with tokens as they were last applied', () => {
    expect(currentSettings(stored('same'), applied))
      .toMatchObject({ on_delete: { shell: 'mended' }, environment: { HOST: 'applied', ZONE: 'new' } });
  });

  test('keeps the old environment for an object that is being replaced', () => {
    const settings = currentSettings(stored('replaced'), applied);
    expect(withDefaults(settings.on_delete, settings)).toMatchObject({ shell: 'mended', environment: { ZONE: 'old' } });
  });

  test('gives the stored settings once the construct has left the stack', () => {
    expect(currentSettings(stored('removed'), applied)).toEqual(stored('removed'));
  });
});
