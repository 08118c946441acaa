import type { HttpSpec } from './rest/spec';
import type { COMMAND_OPTIONS, OptionName } from './option-table';

/*
 * A command as it is written in HCL, in synthesized JSON and in state; hence the snake case.
 * These shapes are released: a field can be added, never renamed or removed.
 */

/** Where a secret's value comes from. Exactly one field is set. */
export interface SecretSpec {
  readonly environment?: string;
  /** Relative to the default working directory. */
  readonly file?: string;
  readonly command?: CommandSpec;
  /** A key of `secrets` in the provider's configuration. */
  readonly provider?: string;
}

export interface SshSpec {
  readonly host: string;
  readonly port?: number;
  readonly user?: string;
  readonly private_key?: SecretSpec;
  readonly password?: SecretSpec;
  /** Lines in `known_hosts` format, or a path from the default working directory. */
  readonly known_hosts?: string;
  readonly trust_on_first_use?: boolean;
  readonly bastion?: SshSpec;
}

/** The type of each kind of value in the table of options. */
interface OptionTypes {
  text: string;
  texts: readonly string[];
  flag: boolean;
  path: string;
  number: number;
  numbers: readonly number[];
  environment: Readonly<Record<string, string>>;
  secrets: Readonly<Record<string, SecretSpec>>;
  ssh: SshSpec;
}

export type OptionsSpec = { readonly [Name in OptionName]?: OptionTypes[typeof COMMAND_OPTIONS[Name]['value']['kind']] };

/** Exactly one of `shell`, `exec` and `script` is set. */
export interface CommandSpec extends OptionsSpec {
  readonly shell?: string;
  /** With `shell`: the program and arguments that the text is appended to. */
  readonly interpreter?: readonly string[];
  readonly exec?: readonly string[];
  /** A path relative to Terraform's directory. */
  readonly script?: string;
  /** With `script`. */
  readonly args?: readonly string[];
  /** With `script` or `module`: a directory that contains that file and is copied with it, or synth's archive of the directory. */
  readonly bundle?: string;
}

/** One program for all events: a `module`, or a command that speaks `protocol`. */
export interface HandlerSpec extends CommandSpec {
  /** A JavaScript or Python file, by its path from Terraform's directory. */
  readonly module?: string;
  /** A REST collection, in place of a program. */
  readonly http?: HttpSpec;
  /** Default: `worker`. */
  readonly protocol?: 'worker' | 'universe';
  /** With `worker`: the events that it answers beside create, read, update and delete. */
  readonly methods?: readonly string[];
  /** With `universe`: the key under which create prints the ID. */
  readonly id_key?: string;
}

export const DEFAULT_TIMEOUT_SECONDS = 1200;
export const DEFAULT_GONE_EXIT_CODES: readonly number[] = [44];
