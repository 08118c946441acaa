import type { Program } from './program';
import type { SecretSource } from './secrets';
import { SshTarget } from './ssh/target';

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
