import { hostname, userInfo } from 'node:os';
import { option, runOpenSsh } from './openssh';
import { cannotStart } from '../process-error';

/** What the user's OpenSSH configuration sets for one host, as `ssh -G` prints it. */
export class UserConfig {
  public static async of(host: string, options: readonly string[], signal: AbortSignal): Promise<UserConfig> {
    // The command is not run. Without one, `ssh` refuses `ForkAfterAuthentication`.
    const argv = ['ssh', '-G', '-T', ...option('RemoteCommand', 'none'), ...options, '--', host, 'true'];
    const { succeeded, printed, said } = await runOpenSsh(argv, { SHELL: '/bin/sh' }, signal);
    if (succeeded) return new UserConfig(host, printed.split(/\r?\n/));
    throw cannotStart(`ssh refused its configuration for ${host} (${said.trim().replace(/\s*\n/g, '; ')})`,
      'Correct your OpenSSH configuration.');
  }

  private constructor(private readonly host: string, private readonly lines: readonly string[]) {}

  /** `undefined` if it is not set, or if this version of OpenSSH has no such setting. */
  public get(name: string): string | undefined {
    return this.all(name)[0];
  }

  public all(name: string): string[] {
    const prefix = `${name.toLowerCase()} `;
    return this.lines.filter((line) => line.toLowerCase().startsWith(prefix)).map((line) => line.slice(prefix.length));
  }

  /** Fills in a leading `~`, variables, and the tokens of ssh_config(5) that name a host or a user. */
  public expand(text: string): string {
    const tokens: Record<string, () => string | undefined> = {
      '~': () => userInfo().homedir,
      '%%': () => '%',
      '%d': () => userInfo().homedir,
      '%h': () => this.get('HostName'),
      '%i': () => String(userInfo().uid),
      '%k': () => this.get('HostKeyAlias') ?? this.host,
      '%L': () => hostname().split('.')[0],
      '%l': hostname,
      '%n': () => this.host,
      '%p': () => this.get('Port'),
      '%r': () => this.get('User'),
      '%u': () => userInfo().username,
    };
    return text.replace(/^~(?=\/)|%.|\$\{(\w+)\}/g, (token, name?: string) => (name ? process.env[name] : tokens[token]?.()) ?? token);
  }
}
