import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { askpassVariables, asSecretHolder } from './askpass';
import { loginOptions, OPENSSH, option } from './openssh';
import { Hop, Login, routeOf } from './route';
import { SshHost } from '../command';
import { environmentOf } from '../environment';
import { Execution } from '../execution';
import { Launch } from '../launch';
import { lockDirectory } from '../lock-claim';
import { cannotStart } from '../process-error';
import { Scratch } from '../scratch';
import { TERRAFORM_PID } from '../terraform-process';
import { sha256 } from '../../core/sha256';

/** Long enough to bridge the gaps between one run's commands. */
const PERSIST_SECONDS = 5;
const CONNECT_TIMEOUT_SECONDS = 15;

/** By the hash of their logins. Finding a route starts processes, so it is not done for each command. */
const routes = new Map<string, readonly Hop[]>();

/** The system's OpenSSH client, set up for one host. Credentials are in private files, and never in arguments. */
export class SshClient {
  public static async for(host: SshHost, scratch: Scratch, { resolveSecrets }: Execution, signal: AbortSignal): Promise<SshClient> {
    checkPlatform(host);
    const logins: Login[] = [];
    for (let next: SshHost | undefined = host; next; next = next.bastion) {
      const { privateKey, password, bastion: _bastion, ...rest } = next;
      logins.push({ ...rest, ...await resolveSecrets({ ...privateKey && { privateKey }, ...password && { password } }, signal) });
    }
    // A connection serves one run of Terraform, so the next one checks the host and the credentials afresh.
    const run = TERRAFORM_PID;
    const key = sha256(JSON.stringify([run, logins])).slice(0, 24);
    const hops = routes.get(key) ?? await routeOf(logins, signal);
    routes.set(key, hops);
    return new SshClient(key, hops, scratch);
  }

  /** Where the shared connection listens. Windows' client cannot share one. */
  public readonly socket?: string;

  private readonly variables: Record<string, string> = { SHELL: '/bin/sh' };
  private readonly options: string[];
  /** OpenSSH discards the standard error of a persistent connection's proxy, and with it the reason for a refusal. */
  private proxyLog?: string;

  private constructor(key: string, private readonly hops: readonly Hop[], private readonly scratch: Scratch) {
    if (process.platform !== 'win32') this.socket = join(lockDirectory(), `ssh-${key}`);
    this.options = this.optionsFor(0);
    Object.assign(this.variables, this.askpassFor(hops[0]));
  }

  /** The process that runs `remoteCommand`. With `isMaster`, it leaves its connection open for other commands to share. */
  public launch(remoteCommand: string, isMaster = false): Launch {
    const sharing = this.socket === undefined
      ? []
      : [
          ...option('ControlPath', quotedPath(this.socket)),
          ...option('ControlMaster', isMaster ? 'auto' : 'no'),
          ...option('ControlPersist', isMaster ? String(PERSIST_SECONDS) : 'no'),
        ];
    const [{ host, password }] = this.hops;
    const argv = ['ssh', '-T', ...sharing, ...this.options, '--', host, remoteCommand];
    return {
      argv: password === undefined ? argv : asSecretHolder(argv),
      origin: OPENSSH,
      environment: environmentOf(process.cwd(), this.variables),
      workingDirectory: process.cwd(),
    };
  }

  /** The error output of bastions, jump hosts and the user's `ProxyCommand` since the last call. */
  public takeProxyLog(): string {
    if (this.proxyLog === undefined) return '';
    const said = readFileSync(this.proxyLog, 'utf8');
    truncateSync(this.proxyLog);
    return said;
  }

  private askpassFor({ password, passwordUse }: Hop): Record<string, string> {
    return password === undefined ? {} : askpassVariables(password, passwordUse, this.scratch);
  }

  private optionsFor(index: number): string[] {
    const hop = this.hops[index];
    const isLast = index + 1 === this.hops.length;
    const proxy = isLast ? hop.proxyCommand : this.proxyCommand(index + 1);
    if (proxy !== undefined) this.variables.STATEFUL_SSH_LOG = this.proxyLog ??= this.scratch.file('');
    return [
      ...loginOptions(hop),
      ...hop.overrides,
      ...hop.isJump ? jumpOptions() : this.credentialOptions(hop),
      ...option('NumberOfPasswordPrompts', '1'),
      ...option('ConnectTimeout', String(CONNECT_TIMEOUT_SECONDS)),
      ...option('ServerAliveInterval', '15'),
      // The user's settings for interactive logins would hide the causes of failures, or interfere with the command.
      ...option('LogLevel', 'INFO'),
      ...option('RemoteCommand', 'none'),
      ...option('ClearAllForwardings', 'yes'),
      ...proxy === undefined ? [] : option('ProxyCommand', `2>>"$STATEFUL_SSH_LOG" ${proxy}`),
      ...isLast ? [] : option('ProxyUseFdpass', 'no'),
    ];
  }

  private credentialOptions({ privateKey, password, passwordUse, knownHosts, trustOnFirstUse }: Hop): string[] {
    const hostsFile = knownHosts && ('path' in knownHosts ? knownHosts.path : this.scratch.file(textFile(knownHosts.lines)));
    return [
      ...privateKey === undefined
        ? []
        : [
            ...option('IdentityFile', quotedPath(this.scratch.file(textFile(privateKey)))),
            ...option('IdentitiesOnly', 'yes'),
            ...option('AddKeysToAgent', 'no'),
          ],
      // These are the methods in which a host cannot prompt.
      ...passwordUse === 'passphrase' ? option('PreferredAuthentications', 'gssapi-with-mic,hostbased,publickey') : [],
      ...hostsFile ? [...option('UserKnownHostsFile', quotedPath(hostsFile)), ...option('GlobalKnownHostsFile', 'none')] : [],
      ...option('StrictHostKeyChecking', trustOnFirstUse ? 'accept-new' : 'yes'),
      ...option('UpdateHostKeys', 'no'),
      ...option('BatchMode', password === undefined ? 'yes' : 'no'),
    ];
  }

  /** OpenSSH gives this line to a shell, so it holds only the names of variables, and the host that OpenSSH has checked. */
  private proxyCommand(index: number): string {
    const hop = this.hops[index];
    const ssh = ['ssh', ...option('ControlMaster', 'no'), ...hop.isJump ? [] : option('ControlPath', 'none'), ...this.optionsFor(index)];
    const variables = Object.entries(this.askpassFor(hop)).map(([name, value]) => `${name}=${value}`);
    const words = [...hop.password === undefined ? ssh : ['env', ...variables, ...asSecretHolder(ssh)], hop.host].map((word, position) => {
      const name = `STATEFUL_SSH_${index}_${position}`;
      this.variables[name] = word;
      return `"$${name}"`;
    });
    return [...words.slice(0, -1), '-W', '\'[%h]:%p\'', '--', words.at(-1)].join(' ');
  }
}

/** A jump host may use a connection that the user has open, and may prompt only through an askpass program of the user's own. */
function jumpOptions(): string[] {
  return [...option('ControlPersist', 'no'), ...process.env.SSH_ASKPASS ? [] : option('BatchMode', 'yes')];
}

/** Both options need a POSIX shell on this machine. */
function checkPlatform({ password, bastion }: SshHost): void {
  if (process.platform !== 'win32') return;
  if (password) {
    throw cannotStart('`ssh.password` is not supported on Windows',
      'Use a `privateKey` that has no passphrase, or add the key to your agent.');
  }
  if (bastion) throw cannotStart('`ssh.bastion` is not supported on Windows', 'Set `ProxyJump` in your OpenSSH configuration.');
}

/** In OpenSSH's own syntax, in which `%` starts a token. */
function quotedPath(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

/** OpenSSH refuses a key with CRLF, or without its last line ending. */
function textFile(text: string): string {
  return `${text.replaceAll('\r\n', '\n').trim()}\n`;
}
