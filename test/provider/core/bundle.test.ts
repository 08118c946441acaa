import * as fs from 'node:fs';
import * as path from 'node:path';
import { nameInBundle, readArchive, writeArchive } from '../../../provider/core/bundle/archive';
import { packBundle } from '../../../provider/core/bundle/pack';
import { fromPlain } from '../../../provider/core/json-plain';
import { JsonObject } from '../../../provider/core/json';
import { readSettings } from '../../../provider/settings/read-settings';
import { storeFiles } from '../../../provider/handlers/code-files';
import { settingsToStore } from '../../../provider/resources/typed/stored-settings';
import { directoryWith } from '../../support/directory';

const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));
const namesIn = (directory: string) => readArchive(packBundle(directory), directory).map(({ name }) => name);

test('an archive depends only on names, contents and the right to execute', () => {
  const directory = directoryWith({ 'b/c': Buffer.of(0, 255, 13, 10), 'a': 'x' });
  fs.chmodSync(path.join(directory, 'a'), 0o700);
  fs.chmodSync(path.join(directory, 'b/c'), 0o664);
  fs.mkdirSync(path.join(directory, 'empty'));
  // State holds these bytes.
  expect(packBundle(directory).toString('latin1')).toBe('[["a",1,true],["b/c",4,false]]\nx\0\xff\r\n');
});

test('the files of tools are left out, and states and plans under any name', () => {
  const directory = directoryWith({
    ...empty('run.sh', '.git/HEAD', 'a/node_modules/x', '__pycache__/a.pyc', '.terraform/x', 'cdktf.out/x', 'a.tfstate', 'a.tfstate.1'),
    backup: '{\n  "version": 4,\n  "terraform_version": "1.9.0",\n  "serial": 3',
    plan: `PK\x03\x04${'\0'.repeat(26)}tfplan`,
  });
  expect(namesIn(directory)).toEqual(['run.sh']);
});

test.each([
  ['UTF-8', (text: string) => text],
  ['a byte-order mark and CRLF', (text: string) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('an ignore file in %s leaves out and takes back', (_, save) => {
  const kept = ['a/top', 'ax1', 'keep.log', 'node_modules/m/i.js', 'x/tests'];
  const directory = directoryWith({
    ...empty(...kept, 'a/b.log', 'top', 'tests/t', 'docs/a/b/c.md', 'a.1', 'é (1)'),
    '.statefulignore': save('*.log\n# note\n\n!keep.log \n/top\ntests/\ndocs/**/*.md\na.[0-9]\né (?)\n!node_modules'),
  });
  expect(namesIn(directory)).toEqual(kept);
});

test.each([
  ['.env', 'A=b'],
  ['conf/prod.tfvars', ''],
  ['deploy', '-----BEGIN OPENSSH PRIVATE KEY-----\nb3Bl'],
  ['account.json', '{"private_key":"-----BEGIN PRIVATE KEY-----\\nMIIE"}'],
])('%s is refused as a secret until it is named', (name, content) => {
  expect(() => packBundle(directoryWith({ [name]: content, '.statefulignore': '!*' }))).toThrow(`has ${name}, which looks like a secret`);
  expect(namesIn(directoryWith({ [name]: content, '.statefulignore': `!${name}` }))).toEqual([name]);
});

test.each([
  ['./a\\b', ['a/c.sh']],
  ['a/*\n!*.sh', []],
  ['a\n!node_modules/**', ['node_modules/m']],
  ['A', ['a/b', 'a/c.sh']],
])('the ignore file %j gives the files that it gave in earlier releases', (text, kept) => {
  expect(namesIn(directoryWith({ ...empty('a/b', 'a/c.sh', 'node_modules/m'), '.statefulignore': text }))).toEqual(kept);
});

test('naming a directory does not allow a secret in it', () => {
  expect(() => packBundle(directoryWith({ 'conf/.env': '', '.statefulignore': '!conf' }))).toThrow('looks like a secret');
});

describe('a symbolic link', () => {
  function linkedTo(target: string, files = {}): string {
    const top = directoryWith({ ...empty('outside/a', 'bundle/lib/b', 'bundle/.git/config'), ...files });
    fs.symlinkSync(target, path.join(top, 'bundle/link'));
    return path.join(top, 'bundle');
  }

  test('becomes a copy if it stays inside, or is asked for', () => {
    expect(namesIn(linkedTo('lib'))).toEqual(['lib/b', 'link/b']);
    expect(namesIn(linkedTo('../outside', { 'bundle/.statefulignore': '!link' }))).toEqual(['lib/b', 'link/a']);
  });

  test.each([
    ['../outside', 'outside the bundle'], ['.git/config', 'outside the bundle'], ['.', 'contains it'],
    ['missing', 'points to nothing'], ['link', 'points to nothing'],
  ])('to %s is refused', (target, cause) => {
    expect(() => packBundle(linkedTo(target))).toThrow(cause);
  });
});

test('a bundle that is too large is refused without being read', () => {
  const directory = directoryWith({ small: 'x', huge: '' });
  // Node cannot read a file of this size.
  fs.truncateSync(path.join(directory, 'huge'), 3 * 1024 ** 3);
  expect(() => packBundle(directory)).toThrow(/limit is 4 MiB[^]*huge \(3072 MiB\), small[^]*\.statefulignore/);
});

test('the search of a huge tree stops early', () => {
  const directory = directoryWith(empty(...Array.from({ length: 100 }, (_, index) => `a/${index}`)));
  for (let index = 0; index < 100; index++) fs.symlinkSync('a', path.join(directory, `link${index}`));
  expect(() => packBundle(directory)).toThrow('The search stopped after 5000');
});

test.each(['../a', 'a/../../b', '/a', 'a\\..\\b', 'C:a', '.. /a', ''])('a stored archive with the path "%s" is refused', (name) => {
  expect(() => readArchive(writeArchive([{ name, content: Buffer.of(1), isExecutable: false }]), 'b')).toThrow('could lead out');
});

test('a stored archive that was cut short is refused', () => {
  expect(() => readArchive(Buffer.from('[["a",2,false]]\nx'), 'b')).toThrow('damaged');
});

test.each([
  ['.', './a/b.sh', 'a/b.sh'], ['./a/', 'a/b.sh', 'b.sh'], ['C:\\a', 'C:\\a\\b.sh', 'b.sh'], ['../a', '../a/b.sh', 'b.sh'],
  ['a', 'ab/c.sh', undefined], ['a', 'a/../b.sh', undefined], ['.', '../b.sh', undefined], ['.', '/b.sh', undefined],
])('in the bundle %s, %s is %s', (bundle, script, name) => {
  expect(nameInBundle(bundle, script)).toBe(name);
});

describe('in plain HCL', () => {
  const store = (settings: object) => () => storeFiles(readSettings(fromPlain(settings) as JsonObject));

  test('a script must be in its bundle', () => {
    const bundle = directoryWith(empty('a.sh'));
    expect(store({ on_create: { shell: 'true', bundle } })).toThrow('goes only with script or module');
    expect(store({ on_create: { script: 'a.sh', bundle } })).toThrow('not inside its bundle');
    expect(store({ on_create: { script: `${bundle}/b.sh`, bundle } })).toThrow('has no file b.sh');
  });

  test('the file of a secret is kept out of state', () => {
    const bundle = directoryWith({ 'a.sh': '', 'token': 'hunter2' });
    const settings = { on_delete: { script: `${bundle}/a.sh`, bundle }, secrets: { TOKEN: { file: `${bundle}/token` } } };
    expect(store(settings)).toThrow('token holds the secret');
  });
});

test('a type\'s bundle always comes from its definition', () => {
  expect(settingsToStore({ handler: { module: 'a/m.py', bundle: 'a' } })).toEqual(settingsToStore({ handler: { module: 'm.py' } }));
});
