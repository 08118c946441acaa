import { createHash } from 'node:crypto';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { SshHost } from './target';
import { environmentOf } from '../environment';
import { Launch } from '../launch';
import { lockDirectory } from '../lock-claim';
import { Redactor } from '../redactor';
import { Scratch } from '../scratch';
import { resolveSecrets } from '../secrets';

/** Long enough to bridge the gaps between one run's commands. */
const PERSIST_SECONDS = 5;
const CONNECT_TIMEOUT_SECONDS = 15;

const ASKPASS = Buffer.from('#!/bin/sh\nexec cat "$STATEFUL_SSH_PASSWORD_FILE"\n');

/** The system's OpenSSH client, set up for one host. Credentials are in private files, and never in arguments. */
export class SshClient {
  public static async for(host: SshHost, scratch: Scratch, redactor: Redactor, signal: AbortSignal): Promise<SshClient> {
    const hops: Hop[] = [];
    for (let hop: SshHost | undefined = host; hop; hop = hop.bastion) {
      const { privateKey, password } = hop;
      const secrets = await resolveSecrets({ ...privateKey && { privateKey }, ...password && { password } }, redactor, signal);
      hops.push({ ...hop, bastion: undefined, privateKey: secrets.privateKey, password: secrets.password });
    }
    return new SshClient(hops, scratch);
  }

  /** Where the shared connection listens. Windows' client cannot share one. */
  public readonly socket?: string;

  private readonly variables: Record<string, string> = { SHELL: '/bin/sh' };
  private readonly options: string[];
  /** OpenSSH discards the standard error of a persistent connection's proxy. */
  private bastionLog?: string;

  private constructor(private readonly hops: readonly Hop[], private readonly scratch: Scratch) {
    // A connection serves one run of Terraform, so the next one checks the host and the credentials afresh.
    const run = process.env.STATEFUL_JOB_TERRAFORM_PID ?? process.ppid;
    const key = createHash('sha256').update(JSON.stringify([run, hops])).digest('hex').slice(0, 24);
    if (process.platform !== 'win32') this.socket = join(lockDirectory(), `ssh-${key}`);
    this.options = this.optionsFor(0);
  }

  /** Runs `remoteCommand`. As the master, it leaves a connection behind for others to share. */
  public launch(remoteCommand: string, isMaster = false): Launch {
    const sharing = this.socket === undefined
      ? []
      : [
          ...option('ControlPath', quotedPath(this.socket)),
          ...option('ControlMaster', isMaster ? 'auto' : 'no'),
          ...option('ControlPersist', isMaster ? String(PERSIST_SECONDS) : 'no'),
        ];
    return {
      argv: ['ssh', '-T', ...sharing, ...this.options, '--', this.hops[0].host, remoteCommand],
      origin: 'the installation of OpenSSH, which `ssh` needs',
      environment: environmentOf(process.cwd(), this.variables),
      workingDirectory: process.cwd(),
    };
  }

  /** The error output of the bastions' `ssh` processes since the last call. */
  public takeBastionLog(): string {
    if (this.bastionLog === undefined) return '';
    const said = readFileSync(this.bastionLog, 'utf8');
    truncateSync(this.bastionLog);
    return said;
  }

  private optionsFor(index: number): string[] {
    const { port, user, privateKey, password, knownHosts, trustOnFirstUse } = this.hops[index];
    const hostsFile = knownHosts && ('path' in knownHosts ? knownHosts.path : this.scratch.file(textFile(knownHosts.lines)));
    const passwordFile = password === undefined ? '' : this.scratch.file(`${password}\n`);
    this.variables[index === 0 ? 'STATEFUL_SSH_PASSWORD_FILE' : `STATEFUL_SSH_PASSWORD_FILE_${index}`] = passwordFile;
    if (password !== undefined) {
      const askpass = this.scratch.program('askpass', ASKPASS);
      Object.assign(this.variables, { SSH_ASKPASS: askpass, SSH_ASKPASS_REQUIRE: 'force', DISPLAY: process.env.DISPLAY ?? 'none' });
    }
    return [
      ...port === undefined ? [] : ['-p', String(port)],
      ...user === undefined ? [] : ['-l', user],
      ...privateKey === undefined
        ? []
        : [
            ...option('IdentityFile', quotedPath(this.scratch.file(textFile(privateKey)))),
            ...option('IdentitiesOnly', 'yes'),
          ],
      ...hostsFile ? [...option('UserKnownHostsFile', quotedPath(hostsFile)), ...option('GlobalKnownHostsFile', 'none')] : [],
      ...option('StrictHostKeyChecking', trustOnFirstUse ? 'accept-new' : 'yes'),
      ...option('UpdateHostKeys', 'no'),
      ...option('BatchMode', password === undefined ? 'yes' : 'no'),
      ...option('NumberOfPasswordPrompts', '1'),
      ...option('ConnectTimeout', String(CONNECT_TIMEOUT_SECONDS)),
      ...option('ServerAliveInterval', '15'),
      // Settings meant for logging in by hand would hide the causes of failures, or get in the command's way.
      ...option('LogLevel', 'INFO'),
      ...option('RemoteCommand', 'none'),
      ...option('ClearAllForwardings', 'yes'),
      ...index + 1 < this.hops.length ? option('ProxyCommand', this.proxyCommand(index + 1)) : [],
    ];
  }

  /** OpenSSH gives this line to a shell, so it holds only the names of variables, and the host that OpenSSH has checked. */
  private proxyCommand(index: number): string {
    this.bastionLog ??= this.scratch.file('');
    const options = ['-E', this.bastionLog, ...option('ControlPath', 'none'), ...this.optionsFor(index)];
    const words = [...options, '--', this.hops[index].host].map((word, position) => {
      const name = `STATEFUL_SSH_${index}_${position}`;
      this.variables[name] = word;
      return `"$${name}"`;
    });
    return `env STATEFUL_SSH_PASSWORD_FILE="$STATEFUL_SSH_PASSWORD_FILE_${index}" ssh -W '[%h]:%p' ${words.join(' ')}`;
  }
}

type Hop = Omit<SshHost, 'privateKey' | 'password'> & { readonly privateKey?: string; readonly password?: string };

function option(name: string, value: string): string[] {
  return ['-o', `${name}=${value}`];
}

/** In OpenSSH's own syntax, in which `%` starts a token. */
function quotedPath(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

/** OpenSSH refuses a key with CRLF, or without its last line ending. */
function textFile(text: string): string {
  return `${text.replaceAll('\r\n', '\n').trim()}\n`;
}
