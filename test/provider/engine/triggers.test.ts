import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { readTriggerFiles } from '../../../provider/resources/object/trigger-files';
import { decide, IN_PLACE } from '../../../provider/engine/decide';
import { newRecord } from '../../../provider/engine/record';
import { digestsOf } from '../../../provider/engine/recovery/digests';
import { Triggers } from '../../../provider/engine/triggers';
import { UNKNOWN, Value } from '../../../provider/protocol/value';

const ONE = { values: { a: '1' } };

test.each<[string, Triggers | undefined, Triggers<Value>, string, string]>([
  ['released state has none', undefined, {}, 'none', 'none'],
  ['they are the same', ONE, { values: { a: '1', b: null } }, 'none', 'none'],
  ['a value changes', ONE, { values: { a: '2' } }, 'update', 'replace'],
  ['a key is added', { values: {} }, ONE, 'update', 'replace'],
  ['a key is removed', ONE, { values: {} }, 'update', 'replace'],
  ['a value is unknown', ONE, { values: { a: UNKNOWN } }, 'update', 'replace as a precaution'],
  ['the globs are unknown', { files: {} }, { files: UNKNOWN }, 'update', 'replace as a precaution'],
  ['a file changes', { files: { a: '1' } }, { files: { a: '2' } }, 'update', 'replace'],
  ['they are set for the first time', undefined, ONE, 'update', 'record'],
  ['files are watched for the first time', ONE, { ...ONE, files: { a: '1' } }, 'update', 'record'],
  ['they are no longer set', ONE, {}, 'none', 'none'],
])('triggers, when %s', (_, before, triggers, withUpdate, withoutUpdate) => {
  const outcomes = [IN_PLACE, { replaceOn: 'all' } as const].map((policy) => {
    const { action, isPrecaution } = decide({ ...newRecord('id', 'created', {}), triggers: before }, { desired: {}, triggers }, policy);
    return isPrecaution ? `${action} as a precaution` : action;
  });
  expect(outcomes).toEqual([withUpdate, withoutUpdate]);
});

test('an interrupted create with other triggers counts as one of another value', () => {
  const valueWith = (triggers?: Triggers) => digestsOf({ type: 'stateful_object', settings: {}, triggers }, {}).value;
  expect(valueWith({})).toBe(valueWith());
  expect(valueWith(ONE)).not.toBe(valueWith({ values: { a: '2' } }));
});

describe('trigger files', () => {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-[triggers]-'));
  afterAll(() => fs.rmSync(directory, { recursive: true }));
  const write = (name: string, content = '') => {
    fs.mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    fs.writeFileSync(path.join(directory, name), content);
  };
  ['a.sql', 'b.txt', 's/.env', 's/c.sql', 's/d/e.sql', 's/node_modules/f.sql', 'u/e\u0301.md'].forEach((name) => write(name));
  fs.symlinkSync('..', path.join(directory, 's/d/loop'));
  fs.symlinkSync('nowhere', path.join(directory, 's/broken.sql'));

  test.each([
    [['*.sql'], 'a.sql'],
    [['**/*.sql'], 'a.sql s/c.sql s/d/e.sql'],
    [['./s/'], 's/.env s/c.sql s/d/e.sql'],
    [['s/**', '!s/d', '!**/.env'], 's/c.sql'],
    [['?.{sql,txt}', 'a.sql'], 'a.sql b.txt'],
    [['[!a].*'], 'b.txt'],
    [['s/node_modules/*'], 's/node_modules/f.sql'],
    [['u/*'], 'u/\u00e9.md'],
    [[path.join(directory, 's/*.sql')], 's/c.sql'],
  ])('%j', (globs, expected) => {
    expect(Object.keys(readTriggerFiles(globs, directory).digests).join(' ')).toBe(expected);
  });

  test('takes parentheses as they are, and excludes files outside its directory', () => {
    ['p/(a|b)+/x.md', 'p/(a|b)+/x.tmp', 'p/a/x.md'].forEach((name) => write(name));
    const { digests } = readTriggerFiles(['../p/(a|b)+/*', '!**/*.tmp'], path.join(directory, 's'));
    expect(Object.keys(digests)).toEqual(['../p/(a|b)+/x.md']);
  });

  test('a glob that matches nothing keeps its recorded files, and only those', () => {
    const { digests, unmatched } = readTriggerFiles(['dist/**', '*.sql'], directory, { 'dist/a.js': 'old', 'gone.sql': 'old' });
    expect([Object.keys(digests), digests['dist/a.js'], unmatched]).toEqual([['dist/a.js', 'a.sql'], 'old', ['dist/**']]);
  });

  test('line endings count only in a binary file', () => {
    const digestOf = (content: string) => {
      write('content', content);
      return readTriggerFiles(['content'], directory).digests.content;
    };
    const long = 'x'.repeat(64 * 1024 - 1);
    expect(digestOf(`${long}\r\né\r\n`)).toBe(digestOf(`${long}\né\n`));
    expect(digestOf('a\r')).not.toBe(digestOf('a'));
    expect(digestOf('\0\r\n')).not.toBe(digestOf('\0\n'));
  });
});
