import { SecretUse } from './askpass';
import { loginOptions, option } from './openssh';
import { isPassphrase } from './passphrase';
import { SshHost } from '../command';
import { UserConfig } from './user-config';
import { cannotStart } from '../process-error';

const MAX_HOPS = 16;

/**
 * The values that we need for settings that could stop `ssh` from running a command or giving it input. OpenSSH before 8.7 rejects them.
 */
const NEEDED = { SessionType: 'default', StdinNull: 'no', ForkAfterAuthentication: 'no' };

/** The target or a `bastion`, with the values of its secrets. */
export type Login = Omit<SshHost, 'privateKey' | 'password' | 'bastion'> & { readonly privateKey?: string; readonly password?: string };

/** One host on the way to the target. Each has an `ssh` process of its own. */
export interface Hop extends Login {
  /** It comes from `ProxyJump`, so its credentials and host keys are those of the user's configuration. */
  readonly isJump: boolean;
  readonly passwordUse: SecretUse;
  /** Arguments that undo what the user's configuration would break. */
  readonly overrides: readonly string[];
  /** The user's own `ProxyCommand`, through which the last hop is reached. */
  readonly proxyCommand?: string;
}

/** The hops from the target back to this machine: the logins, and then the jump hosts that the user's configuration adds. */
export async function routeOf(logins: readonly Login[], signal: AbortSignal): Promise<Hop[]> {
  const hops: Hop[] = [];
  let jump: Jump | undefined;
  for (let login = logins.at(0); login; login = logins.at(hops.length) ?? jump?.login) {
    if (hops.length >= logins.length + MAX_HOPS) {
      throw cannotStart(`the jump hosts of ${logins[0].host} form a loop`, 'Correct `ProxyJump` in your OpenSSH configuration.');
    }
    const options = [
      ...loginOptions(login),
      ...jump?.before ? ['-J', jump.before] : [],
      ...hops.length + 1 < logins.length ? ANY_PROXY : [],
    ];
    const config = await UserConfig.of(login.host, options, signal);
    const takesOverProxy = process.platform !== 'win32' && hops.length + 1 >= logins.length;
    const proxyCommand = takesOverProxy ? config.get('ProxyCommand') : undefined;
    jump = takesOverProxy ? lastJumpOf(config) : undefined;
    const { password, privateKey } = login;
    hops.push({
      ...login,
      isJump: hops.length >= logins.length,
      passwordUse: password !== undefined && await isPassphrase(password, privateKey, config, signal) ? 'passphrase' : 'password',
      overrides: [
        ...Object.entries(NEEDED).flatMap(([name, value]) => (config.get(name) === undefined ? [] : option(name, value))),
        ...jump || proxyCommand ? await keepingCanonicalName(login, config, signal) : [],
      ],
      proxyCommand,
    });
  }
  return hops;
}

/** A placeholder proxy for `ssh -G`, which does not run it. */
const ANY_PROXY = option('ProxyCommand', 'true');

interface Jump {
  readonly login: Login;
  /** The rest of the `ProxyJump` list, through which this host is reached. */
  readonly before?: string;
}

function lastJumpOf(config: UserConfig): Jump | undefined {
  const list = config.get('ProxyJump');
  if (list === undefined) return undefined;
  const parts = /^(?:(.*),)?(?:(.*)@)?\[?(.*?)\]?(?::(\d+))?$/.exec(config.expand(list));
  const [, before, user, host = list, port] = parts ?? [];
  return { before, login: { host, user, port: port ? Number(port) : undefined } };
}

/** With `CanonicalizeHostname yes`, a proxy that is given as an argument would keep `ssh` from completing the host's name. */
async function keepingCanonicalName(login: Login, config: UserConfig, signal: AbortSignal): Promise<string[]> {
  if (config.get('CanonicalizeHostname') !== 'true') return [];
  const proxied = await UserConfig.of(login.host, [...loginOptions(login), ...ANY_PROXY], signal);
  return proxied.get('HostName') === config.get('HostName') ? [] : option('CanonicalizeHostname', 'always');
}
