/** A subcommand of `cdktf-stateful`. */
export interface CliCommand {
  /** One line, for the list of commands. */
  readonly summary: string;
  /** What `--help` prints. */
  readonly help: string;
  /** Takes the arguments after the command's name. Throws when it fails. */
  run(args: string[]): void | Promise<void>;
}

/** The command line is wrong, as opposed to the work having failed. */
export class UsageError extends Error {}
