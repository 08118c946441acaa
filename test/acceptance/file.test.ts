import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformVariable, Testing, TerraformStack } from 'cdktf';
import { Secret, StatefulFile } from 'cdktf-stateful';
import { scratchDirectory, workspace } from './support';
import { emptyStack, flat } from './support/objects';
import { Sshd } from './support/sshd';

const TEXT = 'a ${b} %{c} $(d) "e" \\ é\r\nsecond\r\n';
const ODD = '-it\'s $(a) "b" *';
const LARGE = Buffer.alloc(30_000_000, Buffer.from(Array.from({ length: 257 }, (_, index) => index % 256)));
const SOURCES = {
  'large.bin': LARGE,
  'crlf.txt': 'only in the source\r\nsecond\r\n',
  [`tree/${ODD}`]: 'odd',
  'tree/ é 日本 ': Buffer.of(0, 255, 13, 10),
  'tree/.hidden/empty': '',
  'tree/bin/run': '#!/bin/sh\r\n',
};

let server: Sshd;
beforeAll(async () => {
  server = await Sshd.start();
});
afterAll(() => server.stop());

const sha256 = (content: string | Buffer) => createHash('sha256').update(content).digest('hex');

/** The mode and digest of everything in a directory. */
function listing(root: string): Record<string, string> {
  return Object.fromEntries((fs.readdirSync(root, { recursive: true }) as string[]).map((name) => {
    const stats = fs.statSync(path.join(root, name));
    return [name, `${(stats.mode & 0o7777).toString(8)} ${stats.isFile() ? sha256(fs.readFileSync(path.join(root, name))) : 'directory'}`];
  }));
}

test.each(['locally', 'over SSH'])('files are written, repaired, moved and deleted %s', async (where) => {
  const ssh = where === 'locally' ? undefined : { ...server.options, privateKey: Secret.fromFile(server.privateKeyFile) };
  const app = workspace({ files: SOURCES, env: { TF_VAR_word: 'token' } });
  fs.mkdirSync(app.path('tree/nothing'));
  const root = ssh ? server.path('files') : scratchDirectory();
  const at = (name: string) => path.join(root, name);
  const files = (textName: string, large: boolean) => (stack) => {
    emptyStack(stack);
    const word = new TerraformVariable(stack, 'word', { type: 'string' }).stringValue;
    const file = (id, name, props) => new StatefulFile(stack, id, { path: ssh ? `files/${name}` : at(name), ssh, ...props });
    file('text', textName, { content: TEXT, mode: '0600' });
    file('token', word, { content: `\${a} ${word}` });
    file('empty', 'empty', { content: '' });
    file('crlf', 'crlf', { source: 'crlf.txt', mode: '755' });
    file('tree', 'tree', { source: 'tree', mode: '0750' });
    if (large) file('large', 'large', { source: 'large.bin' });
  };
  const expected = (textName: string) => ({
    [textName]: `600 ${sha256(TEXT)}`,
    'token': `644 ${sha256('${a} token')}`,
    'empty': `644 ${sha256('')}`,
    'crlf': `755 ${sha256(SOURCES['crlf.txt'])}`,
    'tree': '750 directory',
    ...Object.fromEntries(['nothing', '.hidden', 'bin'].map((name) => [`tree/${name}`, '755 directory'])),
    ...Object.fromEntries(Object.entries(SOURCES).filter(([name]) => name.startsWith('tree/'))
      .map(([name, content]) => [name, `${name.endsWith('run') ? 755 : 644} ${sha256(content)}`])),
  });

  app.synth(files(ODD, true));
  await app.apply();
  expect(listing(root)).toEqual({ ...expected(ODD), large: `644 ${sha256(LARGE)}` });
  expect(app.read('terraform.tfstate').length).toBeLessThan(100_000);
  const state = JSON.stringify(app.state());
  expect(state).toContain(sha256(SOURCES['crlf.txt']));
  expect(state).not.toContain('only in the source');
  expect((await app.plan()).actions).toEqual({});

  fs.writeFileSync(at('token'), 'other');
  fs.chmodSync(at('crlf'), 0o700);
  fs.chmodSync(at('tree/bin/run'), 0o644);
  fs.rmSync(at('empty'));
  app.remove('large.bin');
  app.synth(files('moved', false));
  expect((await app.apply()).output).toContain('2 added, 3 changed, 2 destroyed');
  expect(listing(root)).toEqual(expected('moved'));
  fs.writeFileSync(at('tree/.hidden/empty'), 'filled');
  expect((await app.apply()).output).toContain('0 added, 1 changed');
  expect(listing(root)).toEqual(expected('moved'));

  ['tree', 'crlf.txt'].forEach((source) => app.remove(source));
  app.synth(emptyStack);
  await app.apply();
  expect(listing(root)).toEqual({});
});

test('a directory that is not ours is left alone, and a failed read is an error', async () => {
  const app = workspace({ files: { 'tree/a': 'a', 'other/b': 'b', 'taken/c': 'c', 'plain': 'p' } });
  fs.mkdirSync(app.path('hollow'));
  const theirs = () => [...['other', 'taken', 'hollow'].map((name) => listing(app.path(name))), app.read('plain')];
  const before = theirs();
  const ours = (stack) => {
    emptyStack(stack);
    new StatefulFile(stack, 'ours', { path: 'new/ours', source: 'tree' });
    new StatefulFile(stack, 'note', { path: 'note', content: 'kept', lifecycle: { createBeforeDestroy: true } });
  };
  app.synth((stack) => {
    ours(stack);
    ['other', 'hollow', 'plain']
      .forEach((name) => new StatefulFile(stack, name, { path: name, source: 'tree', adoptExisting: name === 'plain' }));
    new StatefulFile(stack, 'taken', { path: 'taken', content: '', adoptExisting: true });
  });
  const refusals = flat(await app.apply().then(() => '', (error) => error.result.output));
  ['other: the object exists already', 'hollow: the object exists already', 'plain is not a directory', 'taken is a directory']
    .forEach((refusal) => expect(refusals).toContain(refusal));
  app.synth(ours);
  await app.apply(['-replace=stateful_object.note']);
  expect(theirs()).toEqual(before);
  expect(app.read('note')).toBe('kept');

  // Permissions do not stop root, so it is the tool that fails, and only for a directory's files.
  app.write('bin/sha256sum', '#!/bin/sh\ntest $# = 0 || { echo "Input/output error" >&2; exit 1; }\necho 0\n');
  await expect(app.plan([], { env: { PATH: `${app.path('bin')}:${process.env.PATH}` } })).rejects.toThrow('ours: read failed');
});

test.each([
  [{ path: 'a' }, 'exactly one of content and source'],
  [{ path: 'a/..', content: '' }, 'which delete would remove'],
  [{ path: '~/a', content: '' }, 'only a shell expands'],
  [{ path: 'a', content: '', mode: 'u+x' }, 'octal'],
  [{ path: 'a', content: '', mode: '0200' }, 'locks the owner out'],
  [{ path: 'a', content: '', removeForeignFiles: 'false' }, 'literal true or false'],
  [{ path: 'a', source: './a' }, 'overlaps source'],
  [{ path: 'a', source: 'missing' }, 'missing'],
])('%j is refused', (props, message) => {
  expect(() => new StatefulFile(new TerraformStack(Testing.app(), 'stack'), 'file', props)).toThrow(new RegExp(`stack/file.*${message}`));
});
