import type { Secret } from './secret';

/** A host to run commands on. What is not set here comes from your OpenSSH configuration and agent. */
export interface SshOptions {
  /** A name, an address, or an alias from your OpenSSH configuration. */
  readonly host: string;

  /**
   * The port of its SSH server.
   * @default 22
   */
  readonly port?: number;

  /**
   * Whom to log in as.
   * @default - as `ssh` chooses
   */
  readonly user?: string;

  /**
   * The text of a private key.
   * @default - your agent and default keys
   */
  readonly privateKey?: Secret;

  /**
   * The user's password, or the passphrase of `privateKey`.
   * @default - none
   */
  readonly password?: Secret;

  /**
   * The host's keys: lines in `known_hosts` format, or the path of such a file from the app's directory.
   * @default - your own `known_hosts`
   */
  readonly knownHosts?: string;

  /**
   * Accepts the key of a host that is not yet known, and adds it to the `known_hosts` file. A changed key is still an error.
   * @default false
   */
  readonly trustOnFirstUse?: boolean;

  /**
   * A host to connect through. It has its own credentials and keys.
   * @default - a direct connection
   */
  readonly bastion?: SshOptions;
}
