import { ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { until } from './objects';
import { ACCOUNT, tool } from './tools';
import { freePort } from '../../support/loopback';

/** A real server on loopback, with throw-away keys and one user, whom nss_wrapper supplies. */
export class Sshd {
  /** `settings` are those of sshd_config. */
  public static async start(settings: Record<string, string> = {}): Promise<Sshd> {
    const server = await Sshd.stopped();
    await server.listen(settings);
    return server;
  }

  /** It refuses connections until `listen`. */
  public static async stopped(): Promise<Sshd> {
    return new Sshd(await freePort());
  }

  public readonly host = '127.0.0.1';
  public readonly user = 'stateful-test';
  public readonly password: string;
  public readonly directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-sshd-')));
  /** The user's home, and $TMPDIR. When tests run as root, the user cannot write to what they create there. */
  public readonly home = path.join(this.directory, 'home');
  public readonly temporary = path.join(this.directory, 'tmp');
  public readonly privateKeyFile = path.join(this.directory, 'user-key');
  /** A line in `known_hosts` format. */
  public readonly knownHosts: string;
  public log = '';

  private server?: ChildProcess;

  private constructor(public readonly port: number) {
    this.password = `it's $(the) "password" of ${port}`;
    const [hostKey] = ['host-key', 'user-key'].map((name) => {
      const file = path.join(this.directory, name);
      execFileSync(tool('openssh/bin/ssh-keygen'), ['-q', '-t', 'ed25519', '-N', '', '-C', '', '-f', file]);
      return fs.readFileSync(`${file}.pub`, 'utf8').trim();
    });
    this.knownHosts = `[${this.host}]:${port} ${hostKey}`;

    const { uid, gid } = ACCOUNT ?? { uid: process.getuid!(), gid: process.getgid!() };
    const hash = execFileSync(tool('openssh/bin/openssl'), ['passwd', '-6', '-stdin'], { input: this.password, encoding: 'utf8' }).trim();
    fs.writeFileSync(path.join(this.directory, 'passwd'), `${this.user}:${hash}:${uid}:${gid}::${this.home}:/bin/sh\n`);
    fs.writeFileSync(path.join(this.directory, 'group'), `${this.user}:x:${gid}:\n`);
    [this.home, this.temporary].forEach((directory) => fs.mkdirSync(directory));
    for (const name of ['.', 'home', 'tmp', 'host-key', 'user-key.pub', 'passwd', 'group']) {
      fs.chownSync(path.join(this.directory, name), uid, gid);
    }
  }

  /** The `ssh` option, but for a credential: add `privateKey: Secret.fromFile(server.privateKeyFile)`. */
  public get options(): { host: string; port: number; user: string; knownHosts: string } {
    return { host: this.host, port: this.port, user: this.user, knownHosts: this.knownHosts };
  }

  public get logins(): number {
    return this.log.match(/^Accepted \S+ for /gm)?.length ?? 0;
  }

  /** What became of each password that it was sent. */
  public get passwords(): string[] {
    return this.log.match(/^(Accepted|Failed)(?= password )/gm) ?? [];
  }

  /** A path in the user's home. */
  public path(file: string): string {
    return path.join(this.home, file);
  }

  public async listen(more: Record<string, string> = {}): Promise<void> {
    const programs = this.reachable('openssh');
    const settings = {
      ListenAddress: `${this.host}:${this.port}`,
      HostKey: path.join(this.directory, 'host-key'),
      AuthorizedKeysFile: `${this.privateKeyFile}.pub`,
      SshdSessionPath: path.join(programs, 'libexec/sshd-session'),
      SshdAuthPath: path.join(programs, 'libexec/sshd-auth'),
      SetEnv: `TMPDIR=${this.temporary}`,
      PermitOpen: '127.0.0.1:*',
      PidFile: 'none',
      StrictModes: 'no',
      PerSourcePenalties: 'no',
      ...more,
    };
    const env = {
      LD_PRELOAD: path.join(this.reachable('nss-wrapper'), 'lib/libnss_wrapper.so'),
      NSS_WRAPPER_PASSWD: path.join(this.directory, 'passwd'),
      NSS_WRAPPER_GROUP: path.join(this.directory, 'group'),
    };
    const args = ['-D', '-e', '-f', '/dev/null', ...Object.entries(settings).map(([name, value]) => `-o${name}=${value}`)];
    const server = spawn(path.join(programs, 'bin/sshd'), args, { ...ACCOUNT, env, cwd: '/', stdio: ['ignore', 'ignore', 'pipe'] });
    this.server = server;
    server.stderr.on('data', (chunk) => (this.log += chunk));
    await until(() => this.log.includes('Server listening') || server.exitCode !== null, 'sshd listens');
    if (server.exitCode !== null) throw new Error(`sshd did not start:\n${this.log}`);
  }

  public async stop(): Promise<void> {
    if (this.server?.kill()) await once(this.server, 'exit');
    // Shared connections outlive the listener by a few seconds.
    this.server?.stderr?.destroy();
    fs.rmSync(this.directory, { recursive: true, force: true });
  }

  /** The tool's directory, or a copy if the checkout is where only root may enter. */
  private reachable(name: string): string {
    const original = fs.realpathSync(tool(name));
    if (spawnSync('/bin/sh', ['-c', 'test -x "$0"', original], { ...ACCOUNT, cwd: '/' }).status === 0) return original;
    const copy = path.join(this.directory, name);
    fs.cpSync(original, copy, { recursive: true, verbatimSymlinks: true });
    return copy;
  }
}
