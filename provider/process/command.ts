import type { Program } from './program';
import type { SecretSource } from './secrets';

/** A command with every default filled in. */
export interface Command {
  program: Program;
  environment: Record<string, string>;
  secrets: Record<string, SecretSource>;
  /** Absolute. */
  workingDirectory: string;
  timeoutSeconds: number;
}
