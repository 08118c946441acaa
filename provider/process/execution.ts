import { Sink } from './channel';
import { SecretSource } from './command';
import { ProcessError } from './process-error';
import { Redactor } from './redactor';

/** One run of a command, on this machine or over SSH. */
export interface Execution {
  readonly input: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly files?: Readonly<Record<string, string>>;
  readonly outputFile?: string;
  reportId?(id: string): void;
  /** Without a sink, standard output is captured. */
  readonly stdout?: Sink;
  readonly stderr: Sink;
  readonly maxBytes: number;
  readonly signal: AbortSignal;
  /** Looks up the credentials for SSH, which may come from other commands, and adds them to `redactor`. */
  readonly resolveSecrets: (secrets: Record<string, SecretSource>, signal: AbortSignal) => Promise<Record<string, string>>;
  readonly redactor: Redactor;
}

export interface Outcome {
  failure?: ProcessError;
  stdout: Buffer;
  output: Buffer;
}
