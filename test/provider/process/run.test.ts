import { existsSync, writeFileSync } from 'node:fs';
import { attempt, here, isRunning, printed, written } from './support';
import { render } from '../../../provider/core/diagnostic';
import { TIMEOUT_RULE } from '../../../provider/settings/options';

describe('streams', () => {
  test('the standard streams can be opened by name', async () => {
    const result = await attempt('cat < /dev/stdin > /dev/stdout; echo a > /dev/stderr; echo b > /dev/stderr', {}, { input: 'héllo' });
    expect(result).toMatchObject({ failure: undefined, stdout: Buffer.from('héllo'), log: 'a\nb\n' });
  });

  test('large input arrives whole, and need not be read', async () => {
    const input = 'x'.repeat(5_000_000);
    expect(await printed('cat', {}, { input, maxBytes: input.length }) === input).toBe(true);
    expect(await printed('echo done', {}, { input })).toBe('done\n');
  });

  test('the log is live', async () => {
    const log = (): void => writeFileSync(here('seen'), '');
    const result = await attempt('printf working; until test -f seen; do sleep 0.02; done', {}, { captureStdout: false, log });
    expect(result).toMatchObject({ failure: undefined, stdout: Buffer.alloc(0), log: 'working' });
  });

  test('a long log is passed on whole', async () => {
    const { log } = await attempt('yes | head -c 9000000; yes | head -c 9000000 >&2', {}, { captureStdout: false });
    expect(log).toHaveLength(18_000_000);
  });

  test('commands that run together and in turn each get their own output', async () => {
    await Promise.all(Array.from({ length: 25 }, async (_, lane) => {
      for (const word of [`a${lane}`, `b${lane}`, `c${lane}`]) {
        expect(await attempt(`printf ${word}; printf ${word} >&2`)).toMatchObject({ stdout: Buffer.from(word), log: word });
      }
    }));
  });

  test('a background child is not waited for, and its output reaches no later command', async () => {
    const background = 'for i in $(seq 500); do test -f go && break; sleep 0.02; done; echo late; echo late >&2; echo yes > lived';
    expect(await printed(`(${background}) & echo $! > pid; echo now`)).toBe('now\n');
    expect(isRunning(await written('pid'))).toBe(true);
    expect(await attempt('touch go; until test -f lived; do sleep 0.02; done'))
      .toMatchObject({ failure: undefined, stdout: Buffer.alloc(0), log: '' });
  });
});

describe('files', () => {
  test('are private, and are removed', async () => {
    const text = await printed('echo "$A"; echo "$OUT"; cat "$A"; ls -ld "$A" "$OUT" "${A%/*}" | cut -c1-10 | sort', {}, {
      files: { A: 'content\n' }, outputFile: 'OUT',
    });
    const [file, output, ...rest] = text.trim().split('\n');
    expect(rest).toEqual(['content', '-rw-------', '-rw-------', 'drwx------']);
    expect([file, output].filter(existsSync)).toEqual([]);
  });

  test.each([
    ['printf id > "$OUT"; exit 1', 'id'],
    ['printf id > new; mv new "$OUT"', 'id'],
    ['rm "$OUT"', ''],
    ['rm "$OUT"; mkfifo "$OUT"', ''],
  ])('the output file is read back after: %s', async (text, output) => {
    expect((await attempt(text, {}, { outputFile: 'OUT' })).output.toString()).toBe(output);
  });
});

describe('failures', () => {
  test.each([
    ['exit 3', { kind: 'exit', exitCode: 3, message: 'exited with code 3' }],
    ['no-such-program', { exitCode: 127, message: expect.stringContaining('was not found') }],
    ['touch plain; ./plain', { exitCode: 126, message: expect.stringContaining('could not be run') }],
    ['kill -s USR2 $$', { kind: 'signal', exitCode: undefined, message: 'was ended by SIGUSR2' }],
    ['head -c 2049 /dev/zero', { kind: 'overflow', message: 'wrote more than the limit of 2 KiB to standard output' }],
    ['head -c 2049 /dev/zero > "$OUT"', { kind: 'overflow', message: 'wrote more than the limit of 2 KiB to $OUT' }],
  ])('%s', async (text, failure) => {
    expect((await attempt(text, {}, { outputFile: 'OUT', maxBytes: 2048 })).failure).toMatchObject({ started: true, ...failure });
  });

  test.each(['', '> "$OUT"'])('a command that overflows is stopped: %s', async (target) => {
    const { failure } = await attempt(`head -c 2049 /dev/zero ${target}; sleep 10; touch finished`, {}, {
      outputFile: 'OUT', maxBytes: 2048,
    });
    expect(failure?.kind).toBe('overflow');
    expect(existsSync(here('finished'))).toBe(false);
  });

  test('a time-out', async () => {
    const { failure } = await attempt('sleep 10', { timeoutSeconds: 0.1 });
    expect(failure).toMatchObject({ kind: 'timeout', started: true, message: 'timed out after 0.1 s' });
    expect(render(failure?.fix)).toContain('timeoutSeconds');
  });

  test('the longest time-out that is allowed does not overflow the timer', async () => {
    const timeoutSeconds = 2_000_000;
    expect([timeoutSeconds, timeoutSeconds + 1].map(TIMEOUT_RULE.holds)).toEqual([true, false]);
    expect(await printed('sleep 0.1; echo done', { timeoutSeconds })).toBe('done\n');
  });

  test('nothing starts after an abort', async () => {
    expect((await attempt('touch ran', {}, { signal: AbortSignal.abort() })).failure).toMatchObject({ kind: 'cancelled', started: false });
    expect(existsSync(here('ran'))).toBe(false);
  });
});
