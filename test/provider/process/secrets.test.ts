import { writeFileSync } from 'node:fs';
import { attempt, command, here, never, printed } from './support';
import { SecretSource } from '../../../provider/process/command';
import { Redactor } from '../../../provider/process/redactor';
import { resolveSecrets } from '../../../provider/process/secrets';

afterEach(() => jest.restoreAllMocks());

function file(content: string | Buffer): SecretSource {
  writeFileSync(here('secret'), content);
  return { kind: 'file', path: here('secret') };
}

function from(...args: Parameters<typeof command>): SecretSource {
  return { kind: 'command', command: command(...args) };
}

test('each kind is resolved, less one line ending, and given to the redactor', async () => {
  jest.replaceProperty(process, 'env', { ...process.env, TOKEN: 'first' });
  const redactor = new Redactor();
  const values = await resolveSecrets({
    A: { kind: 'environment', name: 'TOKEN' },
    B: file(Buffer.from('\ufeffsecond\r\n', 'utf16le')),
    C: from('echo "$INNER"; echo', { secrets: { INNER: { kind: 'value', value: 'third' } } }),
  }, redactor, never);
  expect(values).toEqual({ A: 'first', B: 'second', C: 'third\n' });
  expect(redactor.text('first second third')).toBe('(secret) (secret) (secret)');
});

test('a rotated secret is used by the next run', async () => {
  const secrets = { S: file('old') };
  expect(await printed('echo $S', { secrets })).toBe('old\n');
  file('new');
  expect(await printed('echo $S', { secrets })).toBe('new\n');
});

test.each<[string, () => SecretSource]>([
  ['the environment variable UNSET is not set', (): SecretSource => ({ kind: 'environment', name: 'UNSET' })],
  ['the environment variable EMPTY is empty', (): SecretSource => ({ kind: 'environment', name: 'EMPTY' })],
  ['does not exist', (): SecretSource => ({ kind: 'file', path: here('absent') })],
  ['is empty', (): SecretSource => file('\n')],
  ['not valid UTF-8', (): SecretSource => file(Buffer.of(0xff))],
  ['larger than the limit of 128 KiB', (): SecretSource => file('x'.repeat(200_000))],
  ['its command exited with code 44', (): SecretSource => from('exit 44')],
  ['the output of its command is empty', (): SecretSource => from('true')],
])('the command does not start when: %s', async (cause, source) => {
  jest.replaceProperty(process, 'env', { ...process.env, EMPTY: '' });
  const { failure } = await attempt('true', { secrets: { S: source() } });
  expect(failure).toMatchObject({ kind: 'secret', started: false, exitCode: undefined, message: expect.stringContaining(cause) });
});

test('the log of a failed secret command hides what it printed only later', async () => {
  const { log } = await attempt('true', { secrets: { S: from('echo "got hunter22" >&2; sleep 0.05; echo hunter22; exit 1') } });
  expect(log).toBe('got (secret)\n');
});

test('an abort during a secret command is a cancellation', async () => {
  const { failure } = await attempt('true', { secrets: { S: from('sleep 10') } }, { signal: AbortSignal.timeout(100) });
  expect(failure).toMatchObject({ kind: 'cancelled', started: false });
});

describe('in the log', () => {
  const secrets = { S: { kind: 'value', value: 'QQQ\'s "QQQ" $QQQ' } } as const;

  test.each(['sh', 'bash'])('the trace of %s is redacted', async (shell) => {
    const { log } = await attempt({ kind: 'shell', text: ': "$S"; A="$S"', interpreter: [shell, '-xc'] }, { secrets });
    expect(log).toContain('(secret)');
    expect(log).not.toContain('QQQ');
  });

  test('one stream cannot split a secret on the other', async () => {
    const text = 'heard() { until test -f $1; do sleep 0.02; done; }; printf "a QQQ"; heard a; echo x >&2; heard x; echo "${S#QQQ}"';
    const hear = (piece: string) => writeFileSync(here(piece[0]), '');
    const { log } = await attempt(text, { secrets }, { captureStdout: false, log: hear });
    expect(log).toBe('a x\n(secret)\n');
  });
});
