import type { SecretSource } from '../secrets';

/** A host to reach. Whatever is not set comes from the user's OpenSSH configuration. */
export interface SshHost {
  readonly host: string;
  readonly port?: number;
  readonly user?: string;
  readonly privateKey?: SecretSource;
  readonly password?: SecretSource;
  readonly knownHosts?: { readonly path: string } | { readonly lines: string };
  readonly trustOnFirstUse?: boolean;
  readonly bastion?: SshHost;
}

export interface SshTarget extends SshHost {
  /** On the host, from the user's home there. */
  readonly directory: string;
}
