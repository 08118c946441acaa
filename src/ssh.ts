import type { Secret } from './secret';

/** A host on which to run commands over SSH. Anything that you do not set here comes from your OpenSSH configuration and agent. */
export interface SshOptions {
  /** A host name, an IP address, or an alias from your OpenSSH configuration. */
  readonly host: string;

  /**
   * The port of the host's SSH server.
   * @default 22
   */
  readonly port?: number;

  /**
   * The user to log in as.
   * @default - the user that `ssh` would choose
   */
  readonly user?: string;

  /**
   * The contents of a private key file.
   * @default - your agent and default keys
   */
  readonly privateKey?: Secret;

  /**
   * The user's password, or the passphrase of `privateKey`.
   * @default - none
   */
  readonly password?: Secret;

  /**
   * The host's public keys, as lines in `known_hosts` format or as the path of such a file, relative to the app's directory.
   * @default - your own `known_hosts`
   */
  readonly knownHosts?: string;

  /**
   * Whether to accept the key of an unknown host and add it to the `known_hosts` file. A changed key is still an error.
   * @default false
   */
  readonly trustOnFirstUse?: boolean;

  /**
   * A jump host to connect through. It has its own credentials and host keys.
   * @default - a direct connection
   */
  readonly bastion?: SshOptions;
}
