import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { Redactor } from '../../../provider/process/redactor';
import { Scratch } from '../../../provider/process/scratch';
import { askpassVariables, asSecretHolder, NOTES, SecretUse } from '../../../provider/process/ssh/askpass';
import { SshClient } from '../../../provider/process/ssh/client';
import { diagnose } from '../../../provider/process/ssh/diagnose';
import { SshHost } from '../../../provider/process/command';
import { runLogged, stdoutOf } from '../../provider/process/logged';
import { scratchDirectory, tool } from '../support';
import { until } from '../support/objects';
import { Sshd } from '../support/sshd';

const local = scratchDirectory();
const here = (name: string) => path.join(local, name);
const environment = process.env;
const signal = new AbortController().signal;
let servers: Sshd[];
let [target, jump, outer, closed]: Sshd[] = [];
let hosts = 0;

beforeAll(async () => {
  const settings: Record<string, string>[] = [{}, {}, {}, { AllowTcpForwarding: 'no' }];
  [target, jump, outer, closed] = servers = await Promise.all(settings.map((more) => Sshd.start({ LogLevel: 'VERBOSE', ...more })));
  // OpenSSH finds the user's configuration through the password database, so $HOME cannot move it.
  const ssh = execFileSync('/bin/sh', ['-c', 'command -v ssh'], { encoding: 'utf8' }).trim();
  fs.writeFileSync(here('ssh'), `#!/bin/sh\nexec "${ssh}" -F "${here('config')}" "$@"\n`, { mode: 0o700 });
  fs.writeFileSync(here('known'), servers.map((server) => `${server.knownHosts}\n`).join(''));
  process.env = { ...environment, PATH: `${local}:${environment.PATH}`, SSH_ASKPASS: undefined, SSH_AUTH_SOCK: undefined };
});
afterAll(async () => {
  process.env = environment;
  await Promise.all(servers.map((server) => server.stop()));
});
beforeEach(() => servers.forEach((server) => (server.log = '')));

const value = (text: string) => ({ kind: 'value', value: text } as const);
const keyOf = (server: Sshd) => `IdentityFile ${server.privateKeyFile}`;
const connections = (server: Sshd) => server.log.match(/^Connection from/gm)?.length ?? 0;

/** Writes the user's configuration, and gives the target's alias. That is new each time, so no connection is shared between tests. */
function configure(lines: { target?: string[]; jump?: string[]; outer?: string[]; closed?: string[]; all?: string[] }): string {
  const alias = `target-${hosts++}`;
  const blocks = [
    [`Host ${alias}`, `Port ${target.port}`, ...lines.target ?? []],
    ['Host jump', `Port ${jump.port}`, ...lines.jump ?? []],
    ['Host outer', `Port ${outer.port}`, ...lines.outer ?? []],
    ['Host closed', `Port ${closed.port}`, ...lines.closed ?? []],
    ['Host *', ...lines.all ?? [], 'HostName 127.0.0.1', `User ${target.user}`, `UserKnownHostsFile ${here('known')}`, 'IdentityFile none'],
  ];
  fs.writeFileSync(here('config'), `${blocks.flat().join('\n')}\n`);
  return alias;
}

function attempt(ssh: SshHost) {
  const command = { environment: {}, secrets: {}, workingDirectory: local, timeoutSeconds: 20, ssh: { ...ssh, directory: '' } };
  return runLogged({ ...command, program: { kind: 'shell', text: 'cat' } }, {
    input: 'ran', captureStdout: true, maxBytes: 1000, log() {}, redactor: new Redactor(), signal,
  });
}

async function expectRun(ssh: SshHost) {
  expect(stdoutOf(await attempt(ssh))).toBe('ran');
}

/** The server has logged all that it was sent once it has seen the connection end. */
async function expectRefusal(ssh: SshHost, cause: string, by: Sshd) {
  expect((await attempt(ssh)).failure).toMatchObject({ kind: 'spawn', message: expect.stringContaining(cause) });
  // The shared connections of earlier tests end at any time, so the port must be the same.
  await until(() => /^Connection from \S+( port \d+)[^]*^(Connection (closed|reset)|Disconnected|Read error).*\1\b/m.test(by.log),
    'the server logs the end of the connection');
  expect(connections(by)).toBe(1);
}

describe('a host on the way', () => {
  const withPassword = (host: string) => ({ host, password: value(target.password) });

  test.each([
    ['ProxyJump jump', 'the login was refused'],
    ['ProxyJump outer,jump', 'the login was refused'],
    ['ProxyCommand ssh -W %h:%p jump', 'other than the host\'s own'],
  ])('%s is sent no password, and its refusal is final', async (line, cause) => {
    await expectRefusal(withPassword(configure({ target: [line], outer: [keyOf(outer)] })), cause, jump);
    expect(servers.flatMap((server) => server.passwords)).toEqual([]);
  });

  test('the first of several jumps refuses, though the configuration is quiet and shares connections', async () => {
    const all = ['LogLevel QUIET', 'ControlMaster auto', `ControlPath ${here('%p')}`, 'ControlPersist 1'];
    await expectRefusal({ host: configure({ target: ['ProxyJump jump'], jump: ['ProxyJump outer'], all }) }, 'login was refused', outer);
    expect(outer.passwords).toEqual([]);
  });

  test.each([
    () => 'ProxyJump outer,jump',
    () => `ProxyJump ssh://outer,%r@127.0.0.1:${jump.port}`,
    () => 'ProxyCommand ssh -J outer -W %h:%p jump',
  ])('with keys for the jumps, the target alone is sent the password (%#)', async (line) => {
    await expectRun(withPassword(configure({ target: [line()], outer: [keyOf(outer)], all: [keyOf(jump)] })));
    expect([target, jump, outer].map((server) => [server.logins, server.passwords])).toEqual([[1, ['Accepted']], [1, []], [1, []]]);
  });

  test('nested bastions are each sent their own password', async () => {
    const bastion = { host: 'jump', password: value(jump.password), bastion: { host: 'outer', password: value(outer.password) } };
    await expectRun({ ...withPassword(configure({})), bastion });
    expect([target, jump, outer].map((server) => server.passwords)).toEqual([['Accepted'], ['Accepted'], ['Accepted']]);
  });

  test('the jump host of a bastion is sent neither password', async () => {
    const bastion = { host: 'jump', password: value(jump.password) };
    await expectRefusal({ ...withPassword(configure({ jump: ['ProxyCommand ssh -W %h:%p outer'] })), bastion }, 'other than', outer);
    expect(outer.passwords).toEqual([]);
  });

  test('a wrong password is sent once', async () => {
    const host = configure({ target: ['ProxyJump jump'], jump: [keyOf(jump)] });
    await expectRefusal({ host, password: value('wrong-password') }, 'the login was refused', target);
    expect([target.passwords, jump.passwords]).toEqual([['Failed'], []]);
  });

  test('the user\'s own askpass program answers for a jump host', async () => {
    fs.writeFileSync(here('own'), `#!/bin/sh\ncat <<'END'\n${jump.password}\nEND\n`, { mode: 0o700 });
    process.env.SSH_ASKPASS = here('own');
    await expectRun(withPassword(configure({ target: ['ProxyJump jump'] }))).finally(() => delete process.env.SSH_ASKPASS);
    expect([target.passwords, jump.passwords]).toEqual([['Accepted'], ['Accepted']]);
  });

  test.each([
    ['ProxyJump jump', 'a host key is not known'],
    ['ProxyCommand ssh -W %h:%p jump', 'other than the host\'s own'],
  ])('with %s, a password of "yes" does not accept a host key', async (line, cause) => {
    const host = configure({ target: [line], jump: [keyOf(jump), `UserKnownHostsFile ${here('none')}`] });
    await expectRefusal({ host, password: value('yes') }, cause, jump);
    expect([jump.logins, fs.existsSync(here('none'))]).toEqual([0, false]);
  });

  test.each([
    [[], { host: 'closed' }],
    [['ProxyJump closed'], undefined],
    [['ProxyCommand ssh -W %h:%p closed'], undefined],
  ])('forbidden forwarding is an error at once (%#)', async (lines, bastion) => {
    await expectRefusal({ host: configure({ target: lines, closed: [keyOf(closed)] }), bastion }, 'forbids the forwarding', closed);
  });

  test.each([
    [{ target: ['ProxyCommand /no/such/program'] }, 'the proxy could not be run'],
    [{ target: ['ProxyJump jump'], jump: ['ProxyJump outer'], outer: ['ProxyJump jump'] }, 'form a loop'],
    [{ target: ['NoSuchSetting yes'] }, 'Bad configuration option'],
  ])('a broken configuration is an error at once (%#)', async (lines, cause) => {
    expect((await attempt({ host: configure(lines) })).failure).toMatchObject({ kind: 'spawn', message: expect.stringContaining(cause) });
  });
});

describe('a passphrase', () => {
  // The passphrase is the target's password too, so the login would succeed if it were sent.
  function lockedKey(name: string, ...format: string[]): string {
    execFileSync(tool('openssh/bin/ssh-keygen'), ['-q', '-t', 'ecdsa', '-a', '1', ...format, '-N', target.password, '-f', here(name)]);
    return here(name);
  }

  test.each(['RFC4716', 'PEM', 'PKCS8'])('is not sent when the host rejects a key in %s format', async (format) => {
    const privateKey = { kind: 'file', path: lockedKey(format, '-m', format) } as const;
    await expectRefusal({ host: configure({}), privateKey, password: value(target.password) }, 'the login was refused', target);
    expect(target.passwords).toEqual([]);
  });

  test('is not sent when the key comes from the configuration', async () => {
    lockedKey(`key-${target.user}`);
    const host = configure({ target: [`IdentityFile ${local}/key-%r`] });
    await expectRefusal({ host, password: value(target.password) }, 'the login was refused', target);
    expect(target.passwords).toEqual([]);
  });

  test('unlocks a key from the configuration, and a password beside such a key is still sent', async () => {
    fs.copyFileSync(target.privateKeyFile, here('accepted'));
    execFileSync(tool('openssh/bin/ssh-keygen'), ['-p', '-a', '1', '-N', 'the passphrase', '-f', here('accepted')]);
    for (const secret of ['the passphrase', target.password]) {
      await expectRun({ host: configure({ target: [`IdentityFile ${here('accepted')}`] }), password: value(secret) });
    }
    expect([target.logins, target.passwords]).toEqual([2, ['Accepted']]);
  });
});

// An sshd that is not root has no keyboard-interactive method, so a shell takes the place of `ssh` here.
describe('prompts', () => {
  function answers(use: SecretUse, ...prompts: string[]) {
    const scratch = new Scratch();
    const [file, ...args] = asSecretHolder(['/bin/sh', '-c', 'for prompt; do "$SSH_ASKPASS" "$prompt"; done; true', 'sh', ...prompts]);
    const result = spawnSync(file, args, { env: { ...process.env, ...askpassVariables('secret', use, scratch) }, encoding: 'utf8' });
    scratch.remove();
    return result;
  }

  test.each([
    ['password', '(u@h) Password: ', true],
    ['password', '(u@h) Password for u@h:', true],
    ['password', '(u@h) Verification code: ', false],
    ['password', '(u@h) One-time password for u: ', false],
    ['password', '(u@h) New password: ', false],
    ['password', 'Enter PIN for ED25519-SK key k: ', false],
    ['password', 'Are you sure you want to continue connecting (yes/no/[fingerprint])? ', false],
    ['passphrase', 'Enter passphrase for key \'k\': ', true],
    ['passphrase', '(u@h) Enter passphrase for key \'k\': ', false],
    ['passphrase', 'u@h\'s password: ', false],
  ] as const)('a %s at "%s" is given: %s', (use, prompt, isGiven) => {
    expect(answers(use, prompt).stdout).toBe(isGiven ? 'secret\n' : '');
  });

  test('a second prompt for the password ends the login', () => {
    const { stdout, stderr, signal: endedBy } = answers('password', '(u@h) Password: ', 'u@h\'s password: ');
    expect([stdout, endedBy]).toEqual(['secret\n', 'SIGTERM']);
    expect(diagnose({ host: 'h' }, `${stderr}Connection closed`).isTransient).toBe(false);
  });

  test('a host that hangs up on a password is not tried again, unless it says that it is booting', () => {
    const isTransient = (banner: string) => diagnose({ host: 'h' }, `${NOTES.sent}\n${banner}Connection closed by h port 22`).isTransient;
    expect([isTransient(''), isTransient('System is booting up.\n')]).toEqual([false, true]);
  });
});

test.each(['SessionType none', 'StdinNull yes', 'ForkAfterAuthentication yes', 'RequestTTY force'])(
  'a command runs in spite of %s', async (line) => {
    await expectRun({ host: configure({ target: [keyOf(target), 'ProxyJump jump'], jump: [keyOf(jump)], all: [line] }) });
  },
);

test.each([['password', value('x')], ['bastion', { host: 'jump' }]])('Windows refuses %s', async (name, setting) => {
  const { platform } = process;
  const host = configure({});
  Object.defineProperty(process, 'platform', { value: 'win32' });
  const client = SshClient.for({ host, [name]: setting }, new Scratch(), new Redactor(), signal);
  Object.defineProperty(process, 'platform', { value: platform });
  await expect(client).rejects.toThrow(`\`ssh.${name}\` is not supported on Windows`);
});
