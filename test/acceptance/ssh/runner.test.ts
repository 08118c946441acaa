import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { cableTo } from './cable';
import { Command } from '../../../provider/process/command';
import { Program } from '../../../provider/process/program';
import { Redactor } from '../../../provider/process/redactor';
import { RunRequest } from '../../../provider/process/run';
import { runLogged, stdoutOf } from '../../provider/process/logged';
import { heldTimeLimit } from '../../support/time-limit';
import { render } from '../../../provider/core/diagnostic';
import { SshHost } from '../../../provider/process/command';
import { scratchDirectory, tool } from '../support';
import { isRunning, until } from '../support/objects';
import { Sshd } from '../support/sshd';

let server: Sshd;
let bastion: Sshd;
const local = scratchDirectory();

beforeAll(async () => {
  server = await Sshd.start();
  bastion = await Sshd.start();
});
afterAll(() => Promise.all([server.stop(), bastion.stop()]));

const value = (text: string) => ({ kind: 'value', value: text } as const);
const read = (file: string) => fs.readFileSync(server.path(file), 'utf8');
const withKey = (to: Sshd): SshHost =>
  ({ ...to.options, knownHosts: { lines: to.knownHosts }, privateKey: { kind: 'file', path: to.privateKeyFile } });
const withPassword = (to: Sshd): SshHost => ({ ...withKey(to), privateKey: undefined, password: value(to.password) });

type Options = Partial<Omit<Command, 'ssh'> & RunRequest> & { ssh?: SshHost; directory?: string };

function attempt(program: string | Program, { ssh = withKey(server), directory = '', ...options }: Options = {}) {
  const command = { environment: {}, secrets: {}, workingDirectory: local, timeoutSeconds: 30, ...options, ssh: { ...ssh, directory } };
  return runLogged({ ...command, program: typeof program === 'string' ? { kind: 'shell', text: program } : program }, {
    input: '', captureStdout: true, maxBytes: 8 << 20, log() {}, redactor: new Redactor(), signal: new AbortController().signal, ...options,
  });
}

async function printed(...args: Parameters<typeof attempt>): Promise<string> {
  return stdoutOf(await attempt(...args));
}

async function expectRefusal(ssh: SshHost, message: string, fix: string) {
  const { failure } = await attempt('touch ran', { ssh });
  expect(failure).toMatchObject({ message: expect.stringContaining(message), started: false });
  expect(render(failure?.fix)).toContain(fix);
  expect(failure?.exitCode).toBeUndefined();
  expect(fs.existsSync(server.path('ran'))).toBe(false);
}

async function pidsIn(file: string): Promise<number[]> {
  await until(() => fs.existsSync(server.path(file)) && read(file).endsWith('\n'), `${file} is written`);
  return read(file).trim().split(' ').map(Number);
}

describe('the contract', () => {
  const awkward = 'it\'s "$(touch x)" `y` \\n \\c \\0101 %s * é😀\r\n\ttwo\n\n';

  test('input, variables and arguments stay data', async () => {
    expect(await printed('cat', { input: awkward })).toBe(awkward);
    expect(await printed('printf %s "$A|$EMPTY|$B"', { environment: { A: awkward, EMPTY: '' }, variables: { B: ' b ' } }))
      .toBe(`${awkward}|| b `);
    expect(await printed({ kind: 'exec', argv: ['printf', '[%s]', awkward, ''] })).toBe(`[${awkward}][]`);
  });

  test('variables may have the names that the remote shell uses', async () => {
    const environment = { _line: 'a', _text: 'b', _dir: 'c', LAST: 'd' };
    expect(await printed({ kind: 'exec', argv: ['printenv', ...Object.keys(environment)] }, { environment })).toBe('a\nb\nc\nd\n');
  });

  test('the context is private, and the output comes back after a failure too', async () => {
    const result = await attempt('cat "$CONTEXT" > "$OUTPUT"; ls -l "$CONTEXT"; echo why >&2; exit 44', {
      files: { CONTEXT: awkward }, outputFile: 'OUTPUT',
    });
    expect(result).toMatchObject({ failure: { kind: 'exit', exitCode: 44 }, log: 'why\n', output: Buffer.from(awkward) });
    expect(result.stdout.toString()).toMatch(/^-rw-------/);
    expect(fs.readdirSync(server.temporary)).toEqual([]);
  });

  test('a command\'s own 255 is an exit code', async () => {
    expect((await attempt('exit 255')).failure?.exitCode).toBe(255);
  });

  test('a script travels, and runs in the working directory', async () => {
    const content = Buffer.from('#!/bin/sh\r\necho "$1 $PWD"\r\n');
    await printed('mkdir -- "-a b"');
    expect(await printed({ kind: 'script', name: 'my script', content, args: ['$x'] }, { directory: '-a b' }))
      .toBe(`$x ${server.path('-a b')}\n`);
    expect((await attempt('true', { directory: 'missing' })).failure).toMatchObject({ kind: 'spawn', exitCode: undefined });
  });

  test('large values pass both ways, up to the limit', async () => {
    const input = Array.from({ length: 900_000 }, (_, index) => index).join('\n');
    const { failure, stdout, output } = await attempt('tee "$OUTPUT"', { input, outputFile: 'OUTPUT' });
    expect([failure, stdout.toString() === input, output.toString() === input]).toEqual([undefined, true, true]);
    expect((await attempt('yes', { maxBytes: 1000 })).failure?.kind).toBe('overflow');
  });

  test('an output file that overflows fails the command', async () => {
    const input = JSON.stringify({ a: 'x'.repeat(500_000), id: 'made' });
    expect(await attempt('cat > "$OUTPUT"', { input, outputFile: 'OUTPUT', maxBytes: 1000 }))
      .toMatchObject({ failure: { kind: 'overflow' } });
  });

  test('a background child outlives the command, and can still write', async () => {
    const child = 'for i in $(seq 600); do test -f go && break; sleep 0.1; done; echo out; echo err >&2; echo 1 > survived';
    expect(await printed(`(${child}) & echo started`)).toBe('started\n');
    await printed('touch go');
    await pidsIn('survived');
  });

  test('secrets and credentials are in no process\'s arguments, nor in the log', async () => {
    const ssh = { ...withPassword(server), bastion: withKey(bastion) };
    const { stdout, log } = await attempt('echo "$TOKEN" >&2; cat /proc/[0-9]*/cmdline 2>/dev/null; true', {
      ssh, secrets: { TOKEN: value('remote-token-value') },
    });
    const all = stdout.toString();
    // Both sides are on this machine.
    expect(all.includes(`-p\0${server.port}\0`)).toBe(true);
    const keyLine = fs.readFileSync(bastion.privateKeyFile, 'utf8').split('\n')[3];
    expect(['remote-token-value', server.password, keyLine].filter((secret) => (all + log).includes(secret))).toEqual([]);
    expect(log).not.toBe('');
  });
});

describe('stopping', () => {
  // It outlives the limit of `until`, so it cannot pass for stopped by ending on its own.
  const tree = (name: string) => `setsid sleep 120 & a=$!; (sleep 120 & echo $$ $a $! > ${name}); sleep 120`;

  test('a time-out ends the tree, even if it ignores SIGTERM, and keeps the output', async () => {
    const { seconds: timeoutSeconds, expire } = heldTimeLimit();
    const result = attempt(`trap '' TERM; echo id > "$OUTPUT"; ${tree('slow')}`, { timeoutSeconds, outputFile: 'OUTPUT' });
    const pids = await pidsIn('slow');
    expire();
    expect(await result).toMatchObject({ failure: { kind: 'timeout', started: true }, output: Buffer.from('id\n') });
    expect(pids.filter(isRunning)).toEqual([]);
    expect(fs.readdirSync(server.temporary)).toEqual([]);
  });

  test('cancelling ends that tree alone', async () => {
    const stop = new AbortController();
    const other = printed('echo $$ > other; for i in $(seq 600); do test -f free && break; sleep 0.1; done; echo fine');
    const result = attempt(tree('cancelled'), { signal: stop.signal });
    const [pids] = await Promise.all([pidsIn('cancelled'), pidsIn('other')]);
    stop.abort();
    expect((await result).failure).toMatchObject({ kind: 'cancelled', started: true });
    expect(pids.filter(isRunning)).toEqual([]);
    await printed('touch free');
    expect(await other).toBe('fine\n');
    expect(fs.readdirSync(server.temporary)).toEqual([]);
  });

  test('a lost connection has no exit code, ends the tree, and is not tried again', async () => {
    const cable = await cableTo(server);
    const result = attempt(`echo run >> runs; ${tree('lost')}`, { ssh: { ...withKey(server), ...cable.options } });
    const pids = await pidsIn('lost');
    cable.cut();
    expect((await result).failure).toMatchObject({ message: expect.stringContaining('lost its SSH'), exitCode: undefined, started: true });
    await until(() => !pids.some(isRunning) && fs.readdirSync(server.temporary).length === 0, 'the host is clean');
    expect(read('runs')).toBe('run\n');
  });

  test('a command runs once if the connection is lost as it starts', async () => {
    const cable = await cableTo(server);
    const ssh = { ...withKey(server), ...cable.options };
    await printed('true', { ssh });
    // The first reply opens the session. Those that follow the orders never arrive.
    const muted = cable.muteAfter(50_000);
    const result = printed('echo run >> once', { ssh, input: 'x'.repeat(50_000) });
    await muted;
    cable.cut();
    await result;
    expect(read('once')).toBe('run\n');
  });
});

describe('logging in', () => {
  test('with a key that has a passphrase', async () => {
    const file = path.join(local, 'locked-key');
    fs.copyFileSync(server.privateKeyFile, file);
    execFileSync(tool('openssh/bin/ssh-keygen'), ['-p', '-a', '1', '-N', 'the passphrase', '-f', file]);
    const ssh = { ...withKey(server), privateKey: value(fs.readFileSync(file, 'utf8').replaceAll('\n', '\r\n')) };
    expect(await printed('echo $USER', { ssh: { ...ssh, password: value('the passphrase') } })).toBe(`${server.user}\n`);
    await expectRefusal(ssh, 'the login was refused', 'password');
  });

  test('with an agent', async () => {
    const socket = path.join(local, 'agent');
    const agent = spawn(tool('openssh/bin/ssh-agent'), ['-D', '-a', socket]);
    const before = process.env;
    try {
      await once(agent.stdout, 'data');
      process.env = { ...before, SSH_AUTH_SOCK: socket };
      execFileSync(tool('openssh/bin/ssh-add'), ['-q', server.privateKeyFile], { env: process.env });
      expect(await printed('echo $USER', { ssh: { ...withKey(server), privateKey: undefined } })).toBe(`${server.user}\n`);
    } finally {
      process.env = before;
      agent.kill();
    }
  });

  test('through a bastion, each with its own password', async () => {
    const before = bastion.logins;
    expect(await printed('pwd', { ssh: { ...withPassword(server), bastion: withPassword(bastion) } })).toBe(`${server.home}\n`);
    await until(() => bastion.logins === before + 1, 'the bastion logs the login');
  });

  test('wrong credentials fail, though a good connection is open', async () => {
    await printed('true');
    await expectRefusal({ ...withPassword(server), password: value('wrong-password') }, 'the login was refused', 'password');
    await expectRefusal({ ...withKey(server), privateKey: withKey(bastion).privateKey }, 'the login was refused', 'privateKey');
    const wrong = { ...withPassword(bastion), password: value('wrong-password') };
    await expectRefusal({ ...withKey(server), bastion: wrong }, 'the login was refused', 'password');
  });

  test('unknown and changed host keys are refused, a bastion\'s too', async () => {
    const changed = { lines: bastion.knownHosts.replace(`:${bastion.port}`, `:${server.port}`) };
    await expectRefusal({ ...withKey(server), knownHosts: { lines: bastion.knownHosts } }, 'key is not known', 'trustOnFirstUse');
    await expectRefusal({ ...withKey(server), knownHosts: changed, trustOnFirstUse: true }, 'key has changed', 'ssh-keygen -R');
    const unknown = { ...withKey(bastion), knownHosts: { lines: server.knownHosts } };
    await expectRefusal({ ...withKey(server), bastion: unknown }, 'key is not known', 'knownHosts');
  });

  test('trustOnFirstUse records the key', async () => {
    const ssh = { ...withKey(server), knownHosts: { path: path.join(local, 'known %h "hosts"') } };
    await expectRefusal(ssh, 'key is not known', 'trustOnFirstUse');
    await printed('true', { ssh: { ...ssh, trustOnFirstUse: true } });
    expect(await printed('echo known', { ssh })).toBe('known\n');
  });

  test('a host that comes up late is waited for, within the time-out', async () => {
    const late = await Sshd.stopped();
    try {
      const { failure } = await attempt('true', { ssh: withKey(late), timeoutSeconds: 1 });
      expect(failure).toMatchObject({ message: expect.stringContaining('waiting for SSH'), exitCode: undefined, started: false });
      const logs = ['', ''];
      const results = [undefined, withKey(bastion)].map((via, index) =>
        printed('echo up', { ssh: { ...withKey(late), bastion: via }, log: (text) => (logs[index] += text) }));
      await until(() => logs.every((log) => log.includes('Waiting for')), 'both wait');
      await late.listen();
      expect(await Promise.all(results)).toEqual(['up\n', 'up\n']);
    } finally {
      await late.stop();
    }
  });

  test('commands share a connection, and more than the server allows on one still run', async () => {
    const many = (length: number, text: string) => Promise.all(Array.from({ length }, () => printed(text, { ssh: withKey(bastion) })));
    expect(new Set([...await many(5, 'echo $SSH_CLIENT'), ...await many(1, 'echo $SSH_CLIENT')]).size).toBe(1);
    const together = 'echo >> all; for i in $(seq 300); do test $(wc -l < all) = 12 && break; sleep 0.1; done; wc -l < all';
    expect((await many(12, together)).map(Number)).toEqual(Array(12).fill(12));
  });
});
