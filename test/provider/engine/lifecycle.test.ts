import * as fs from 'node:fs';
import { Json } from '../../../provider/core/json';
import { Settings } from '../../../provider/settings/settings';
import { GONE } from '../../../provider/handlers/handler';
import { MAP, STRING } from '../../../provider/engine/kinds';
import { openLifecycle } from '../../../provider/engine/open';
import { failure, here, never } from '../process/support';

const desired = { a: '1' };

function open(settings: Settings, kind = MAP) {
  const target = { settings: { working_directory: here(), ...settings }, kind, typeName: 'thing', limit: 10_000 };
  return openLifecycle(target, { signal: never, log: () => undefined });
}

function readPrinting(output: string | Buffer, settings: Settings = {}, value: Json = desired) {
  fs.writeFileSync(here('output'), output);
  return open({ on_read: { shell: 'cat output' }, ...settings }, typeof value === 'string' ? STRING : MAP).read({ desired: value });
}

test.each([
  Buffer.from('\uFEFF{\r\n  "a": "é"\r\n}\r\n'),
  Buffer.from('\uFEFF{"a":"é"}\r\n', 'utf16le'),
  Buffer.from('\uFEFF{"a":"é"}', 'utf16le').swap16(),
  Buffer.from('\n\t {"a":"e\u0301"} \n\n'),
])('JSON as people save it reads as clean JSON does (%#)', async (output) => {
  expect(await readPrinting(output)).toEqual({ a: 'é' });
});

test.each<[string | Buffer, RegExp]>([
  ['Logging in...\n{"a":"1"}', /not JSON[^]*Logging in\.\.\.[^]*logs belong on standard error/],
  ['', /printed nothing/],
  [' \r\n', /printed nothing/],
  ['null', /null, not a JSON object[^]*gone exit code/],
  ['{"a":{"b":1}}', /The key "a" holds an object/],
  ['{"a":"1"}{"a":"2"}', /not JSON/],
  [Buffer.from('{"a":"é"}', 'latin1'), /not valid UTF-8/],
  [Buffer.from('{"a":"é"}', 'utf16le'), /UTF-16 with no byte-order mark/],
  [`{"a":"${'x'.repeat(10_000)}"}`, /over the limit/],
  ['x'.repeat(100_000), /over the limit/],
])('other output is an error, never gone or drift (%#)', async (output, message) => {
  expect(await failure(readPrinting(output))).toMatch(message);
});

test('numbers and booleans count as their text', async () => {
  const value = { port: '8080', on: 'true', price: '1.50', big: '12345678901234567890' };
  expect(await readPrinting('{"port":8080,"on":true,"price":1.50,"big":12345678901234567890}', {}, value)).toEqual(value);
});

test.each([
  ['a', 'a\r\n', 'a'], ['a', 'a\n\n', 'a\n\n'], ['a\n', 'a\n', 'a\n'], ['', '', ''], ['a', ' a', ' a'],
  ['\uFEFFa', '\uFEFFa', '\uFEFFa'],
])(
  'the string %j, printed as %j, reads as %j',
  async (value, output, real) => expect(await readPrinting(output, {}, value)).toBe(real),
);

test('sensitive keeps the value out of the error for malformed output', async () => {
  const message = await failure(readPrinting('Logging in\n{"a":"hush"}', { sensitive: true }, { a: 'hush' }));
  expect(message).toContain('not JSON');
  expect(message).not.toContain('hush');
});

test.each(['SECRET', '{"a":SECRET}', `${'x'.repeat(290)}SECRET`, '{"SECRET":[]}', '{"SECRET":1,"SECRET":2} x'])(
  'no part of a secret is in the error for %j',
  async (output) => {
    const secret = `hush${'0123456789'.repeat(10)}`;
    fs.writeFileSync(here('secret'), secret);
    const message = await failure(readPrinting(output.replaceAll('SECRET', secret), { secrets: { A: { file: here('secret') } } }));
    expect(message).toContain('read failed');
    expect(message).not.toContain('hush');
  },
);

test('a failed read shows its log, and before the first create suggests the gone exit code', async () => {
  const lifecycle = open({ on_read: { shell: 'echo connection refused >&2; exit 1' }, gone_exit_codes: [7] });
  expect(await failure(lifecycle.read({ desired }, true))).toMatch(/connection refused[^]*exit with code 7/);
  expect(await failure(lifecycle.read({ desired }))).not.toContain('exit with code 7');
  expect(await open({ on_read: { shell: 'exit 7' }, gone_exit_codes: [7] }).read({ desired })).toBe(GONE);
});

test('a read whose program is missing does not suggest the gone exit code', async () => {
  const message = await failure(open({ on_read: { shell: 'no-such-program' } }).read({ desired }, true));
  expect(message).toContain('a program was not found');
  expect(message).not.toContain('exit with code 44');
});

test.each([['create', undefined, 1], ['create', 1, 2], ['update', undefined, 2], ['update', 0, 1]] as const)(
  'by default 1 retry: %s with its own %s makes %d attempts',
  async (event, retries, attempts) => {
    const command = { shell: 'printf x >> attempts; exit 1', retries };
    const lifecycle = open({ on_create: command, on_update: command, retries: 1 });
    await expect(lifecycle.change(event, { desired })).rejects.toThrow(`${event} failed`);
    expect(fs.readFileSync(here('attempts'), 'utf8')).toHaveLength(attempts);
  },
);

test('a command has its own interpreter and working directory', async () => {
  fs.mkdirSync(here('sub dir'));
  const shell = 'console.log(JSON.stringify({ a: process.cwd() }))';
  const lifecycle = open({ on_read: { shell, interpreter: [process.execPath, '-e'], working_directory: here('sub dir') } });
  expect(await lifecycle.read({ desired })).toEqual({ a: here('sub dir') });
});

test('ten objects that share a lock never overlap, though one is killed, and ten without it do', async () => {
  const create = (shell: string, lock?: string) =>
    failure(open({ on_create: { shell, timeout_seconds: 40 }, lock_name: lock }).change('create', { desired }));
  const alone = 'mkdir held || exit 1; sleep 0.02; rmdir held';
  const together = 'printf x >> arrived; until test "$(cat arrived)" = xxxxxxxxxx; do sleep 0.1; done';
  const [killed, ...rest] = await Promise.all([
    create(`${alone}; kill -9 $$`, here()),
    ...Array.from({ length: 9 }, () => create(alone, here())),
    ...Array.from({ length: 10 }, () => create(together)),
  ]);
  expect(killed).toContain('SIGKILL');
  expect(rest).toEqual(Array(19).fill('no failure'));
});

test.each([{ sensitive: true }, { sensitive_outputs: ['a'] }])('malformed output is not quoted under %j', async (settings) => {
  const message = await failure(readPrinting('{"a":"drifted-password"', settings));
  expect(message).toMatch(/not JSON[^]*not shown/);
  expect(message).not.toContain('drifted-password');
});

test('a sensitive value that contains a secret is hidden whole', async () => {
  fs.writeFileSync(here('secret'), 'the-token');
  const lifecycle = open({ on_update: { shell: 'cat >&2; exit 1' }, sensitive: true, secrets: { S: { file: here('secret') } } });
  const message = await failure(lifecycle.change('update', { desired: { a: 'hunter2 the-token' } }));
  expect(message).toContain('{"a":"(secret)"}');
});

test('an error shows only the end of a long log, which is cut after it is redacted', async () => {
  fs.writeFileSync(here('secret'), 'hunter22-hunter22');
  const shell = 'yes | head -c 900000; printf "%s%3993sx" "$S" ""; exit 1';
  const message = await failure(open({ on_update: { shell }, secrets: { S: { file: here('secret') } } }).change('update', { desired }));
  expect(message).toMatch(/The end of its log:\n {2}ecret\) {3993}x\n/);
});
