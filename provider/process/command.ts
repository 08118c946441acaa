import { Program } from './program';

/** A command with every default filled in. */
export interface Command {
  program: Program;
  environment: Record<string, string>;
  secrets: Record<string, SecretSource>;
  /** Absolute. */
  workingDirectory: string;
  timeoutSeconds: number;
  /** With it, the command runs on that host, and `workingDirectory` does not apply. */
  ssh?: SshTarget;
}

export type SecretSource =
  | { kind: 'environment'; name: string }
  | { kind: 'file'; path: string }
  | { kind: 'command'; command: Command }
  | { kind: 'value'; value: string };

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
