import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { CLI, scratchDirectory } from './support';
import { flat, until } from './support/objects';

const GOOD = { update: 'cat > real', read: 'test -f real || exit 44; cat real', delete: 'rm real' };

const flags = (commands) => Object.entries<string>(commands).flatMap(([event, text]) => [`--${event}`, text]);

function check(args: string[], files: Record<string, string> = {}) {
  const cwd = scratchDirectory();
  Object.entries(files).forEach(([name, content]) => fs.writeFileSync(path.join(cwd, name), content));
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, 'check', ...args], { cwd, encoding: 'utf8' });
  return { status, output: flat(stdout + stderr), left: fs.readdirSync(cwd) };
}

test.each(['object', 'map', 'string'])('commands that keep the contract pass as %s, and leave nothing', (kind) => {
  const { status, output, left } = check([...flags(GOOD), '--kind', kind]);
  expect(output).toMatch(
    /makes real changes.*ok create ok read after create ok update ok read after update ok delete ok read after delete/,
  );
  expect({ status, left }).toEqual({ status: 0, left: [] });
});

test('a TypeScript module passes, with its ID, environment and sample', () => {
  const module = `import * as fs from 'node:fs';
    const write = (file: string, desired: object) => fs.writeFileSync(file, JSON.stringify(desired));
    export default {
      create({ desired, environment }) { write(environment.FILE, desired); return { id: environment.FILE }; },
      read: ({ id }) => (fs.existsSync(id) ? JSON.parse(fs.readFileSync(id, 'utf8')) : null),
      update({ id, desired }) { write(id, desired); write('updated-' + desired.n, {}); },
      delete: ({ id }) => fs.rmSync(id),
    };`;
  const args = ['h.ts', '--environment', 'FILE=a=b', '--desired', '@one.json', '--updated', '{"n":2}'];
  expect(check(args, { 'h.ts': module, 'one.json': '\uFEFF{"n": 1}\r\n' })).toMatchObject({
    status: 0,
    left: ['h.ts', 'one.json', 'updated-2'],
  });
});

test.each<[string, object, RegExp, string[]]>([
  ['logs on standard output', { read: `echo hello; ${GOOD.read}` }, /FAIL read after create.*logs belong on standard error/, []],
  ['an update that does nothing', { create: GOOD.update, update: 'true' }, /FAIL read after update.*value: real "one", desired "two"/, []],
  ['a read with no gone code', { read: 'cat real' }, /FAIL create.*exit with code 44/, []],
  ['a delete that does nothing', { delete: 'true' },
    /FAIL read after delete.*Have delete remove it.*"two"} may still exist/, ['real']],
  [
    'a create that fails with an ID',
    { create: 'cat > real; echo \'{"id":1}\' > "$STATEFUL_OUTPUT"; exit 3' },
    /FAIL create.*ok delete/,
    [],
  ],
  ['an ID that changes', { update: 'cat > real; echo "{\\"id\\":$$}" > "$STATEFUL_OUTPUT"' }, /FAIL update.*read still finds/, ['real']],
])('%s is a breach', (_name, commands, message, files) => {
  const { status, output, left } = check(flags({ ...GOOD, ...commands }));
  expect(output).toMatch(message);
  expect({ status, left }).toEqual({ status: 1, left: files });
});

test('neither a rewrite that is learned nor one that normalize undoes is a breach', () => {
  expect(check(flags({ ...GOOD, update: 'sed s/one/ONE/ > real' }))).toMatchObject({ status: 0 });
  const prefixing = { ...GOOD, update: 'sed s/one/urn:one/ > real' };
  expect(check(flags(prefixing))).toMatchObject({ status: 1, output: expect.stringContaining('FAIL read after create') });
  expect(check(flags({ ...prefixing, normalize: 'sed s/urn://' }))).toMatchObject({ status: 0 });
});

describe('the optional methods', () => {
  const STORED = ['--stored', '{"version": 1, "desired": {"title": "a"}}'];
  const ALL = {
    ...GOOD,
    update: 'cat > real; echo \'{"id":7}\' > "$STATEFUL_OUTPUT"',
    validate: 'grep -q name || echo \'[{"path":"name","message":"is missing"}]\'',
    normalize: 'tr A-Z a-z',
    upgrade: 'printf \'{"desired":%s}\' "$(sed s/title/name/)"',
    list: 'echo [; test ! -f real || sed \'s/{/{"id":7,/\' real; echo ]',
  };
  const STEPS = /ok validate ok normalize ok upgrade ok create .*ok list after create .*ok list after delete The handler keeps/;
  const METHODS = `let real = null;
    const methods = {
      create: ({ desired }) => (real = { ...desired, id: 7 }),
      read: () => real,
      update: ({ desired }) => (real = { ...desired, id: 7 }),
      delete: () => (real = null),
      validate: ({ desired }) => (desired.name ? [] : [{ message: 'has no name' }]),
      normalize: ({ value }) => value,
      upgrade: ({ desired, version }) => ({ desired: { name: version === 1 && desired.title } }),
      list: () => (real ? [{ id: 1, name: 'other' }, real] : []),
    };`;
  const FILES = {
    'module.js': `${METHODS} module.exports = methods;`,
    'worker.js': `${METHODS} require('readline').createInterface(process.stdin).on('line', (line) => {
      const message = JSON.parse(line);
      console.log(JSON.stringify({ call: message.call, result: methods[message.event](message) }));
    });`,
  };
  const worker = ['--worker', `'${process.execPath}' worker.js`];

  test.each([
    ['commands', flags(ALL)],
    ['a module', ['module.js']],
    ['a worker', [...worker, ...['validate', 'normalize', 'upgrade', 'list'].flatMap((name) => ['--method', name])]],
  ])('of %s are each tried', (_name, args) => {
    expect(check([...args, ...STORED], FILES)).toMatchObject({ status: 0, output: expect.stringMatching(STEPS) });
  });

  test('are not sent to a worker that declares none', () => {
    expect(check(worker, FILES)).toMatchObject({ status: 0, output: expect.not.stringMatching(/validate|normalize|upgrade|list/) });
  });

  test('upgrade is said to be skipped without a sample, and an object with no ID is listed by its value', () => {
    const { status, output } = check(flags({ ...ALL, update: GOOD.update }));
    expect(output).toMatch(/skip upgrade.*--stored.*ok list after create/);
    expect(status).toBe(0);
  });

  test.each<[string, object, RegExp]>([
    ['a refused sample', { validate: 'echo \'[{"path":"a","message":"no"}]\'' }, /FAIL validate .* a: no (?!.*ok create)/],
    ['a normalize that never settles', { normalize: 'sed s/one/oone/' }, /FAIL normalize .*"oone".*"ooone"/],
    ['an upgrade to an invalid value', { upgrade: 'echo \'{"desired":{}}\'' }, /FAIL upgrade .*name: is missing/],
    ['an empty list', { list: 'echo []' }, /FAIL list after create It does not show/],
    ['a list that differs from read', { list: `(${ALL.list}) | sed s/value/other/` }, /FAIL list after create .*from read in value/],
    ['a filter that loses it', { list: `if grep -q name; then echo []; else ${ALL.list}; fi` }, /FAIL list after create .*the filter/],
    ['a stale list', { list: `test -f old || (${ALL.list}) > old; cat old` }, /FAIL list after delete It still shows/],
  ])('%s is a breach', (_name, commands, message) => {
    const { status, output, left } = check([...flags({ ...ALL, ...commands }), ...STORED]);
    expect(output).toMatch(message);
    expect([status, left.includes('real')]).toEqual([1, false]);
  });

  test.each([
    [[...flags(ALL), '--kind', 'map'], 'A map or string has no'],
    [[...flags(ALL), '--method', 'list'], 'only with --worker'],
    [[...worker, '--method', 'lists'], 'must be one of'],
    [[...flags(ALL), '--stored', '{"desired":{}}'], '--stored takes'],
  ])('wrong flags are refused: %#', (args, message) => {
    expect(check(args)).toMatchObject({ status: 2, left: [], output: expect.stringContaining(message) });
  });
});

test('an object that was there before is not deleted', () => {
  const existing = { real: '{}' };
  expect(check([...flags(GOOD), '--kind', 'map'], existing)).toMatchObject({ status: 1, left: ['real'] });
  expect(check(flags({ ...GOOD, create: 'echo already exists; exit 1' }), existing)).toMatchObject({ status: 1, left: ['real'] });
});

test.each([
  ['a command', flags({ ...GOOD, create: 'sleep 50' })],
  ['a provider\'s resource', ['provider.ts', '--resource', 'note', '--desired', '{}']],
])('a time-out of %s points to the flag that sets the limit', (_name, args) => {
  const provider = `import { defineProvider, defineResource } from 'cdktf-stateful/provider';
    const create = ({ signal }) => new Promise((resolve) => signal.addEventListener('abort', () => resolve(undefined)));
    const note = defineResource({ schema: { type: 'object', properties: { title: { type: 'string' } } }, create, delete() {} });
    export default defineProvider({ source: 'example.com/acme/notes', version: '1.0.0', resources: { note } });`;
  const { status, output } = check([...args, '--timeout', '1'], { 'provider.ts': provider });
  expect(output).toMatch(/timed out after 1 s.*raise --timeout/);
  expect([status, /timeoutSeconds|timeouts block/.test(output)]).toEqual([1, false]);
});

test('Ctrl-C stops the step, and the object is still deleted', async () => {
  const cwd = scratchDirectory();
  const commands = { ...GOOD, create: GOOD.update, update: 'touch started; sleep 50; touch finished' };
  const child = spawn(process.execPath, [CLI, 'check', ...flags(commands)], { cwd, stdio: 'ignore' });
  await until(() => fs.existsSync(path.join(cwd, 'started')), 'update has started');
  child.kill('SIGINT');
  expect([(await once(child, 'exit'))[0], fs.readdirSync(cwd)]).toEqual([1, ['started']]);
});

test.each([[[]], [['--worker', 'a', '--read', 'b']], [[...flags(GOOD), '--desired', '{']], [[...flags(GOOD), '--timeout', 'x']]])(
  'the command line %j is refused',
  (args) => expect(check(args)).toMatchObject({ status: 2, left: [], output: expect.stringContaining('Usage:') }),
);
