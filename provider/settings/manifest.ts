/*
 * The files that synth writes into a stack's directory. None of them reaches state, so they may hold the path to the app. Paths are
 * relative to the stack's directory, which is the provider's working directory.
 */

/** CDKTF writes the stack to one of these: the first, or the second with `--hcl`. */
export const STACK_FILES = ['cdk.tf.json', 'cdk.tf'];

export const STATEFUL_DIRECTORY = '.stateful';

/** Scripts, at `<digest of the content>/<name>`. */
export const CODE_DIRECTORY = `${STATEFUL_DIRECTORY}/code`;

/** Holds the relative path from the stack's directory to the app's directory, where commands run by default. */
export const APP_ROUTE_FILE = `${STATEFUL_DIRECTORY}/app-route`;

/** Holds the last directories of the stack's path at synth, such as `cdktf.out/stacks/NAME`, which the path to the app climbs out of. */
export const STACK_PATH_FILE = `${STATEFUL_DIRECTORY}/stack-path`;

/** The settings of the last synth, for the calls in which Terraform gives the provider no configuration. */
export const MANIFEST_FILE = `${STATEFUL_DIRECTORY}/manifest.json`;

/** Stands in the manifest for a token, whose value only Terraform knows. */
export const TOKEN_PLACEHOLDER = '\u0000token';

export interface ManifestEntry {
  /** The resource's address, then those that it is moved from; or the name of a type. */
  readonly addresses: readonly string[];
  /** `Settings`, with a placeholder for each token. */
  readonly settings?: unknown;
  /** The desired value, as JSON text with placeholders. It is there only for a map or string that has a read. */
  readonly desired?: string;
  /** The map or string has `count` or `forEach`. Its `construct` argument has no instance key to show that. */
  readonly isRepeated?: boolean;
}

export const REPEATED_FILE = `${STATEFUL_DIRECTORY}/repeated.json`;

/** For the address of each of our resources in the stack, whether its block has `count` or `for_each`. */
export type RepeatedBlocks = Readonly<Record<string, boolean | undefined>>;

/** Terraform gives import only an ID; this file gives it the objects whose arguments are all literal. */
export const IMPORTS_FILE = `${STATEFUL_DIRECTORY}/imports.json`;

export interface ImportEntry {
  readonly address: string;
  /** What `importFrom` was given. */
  readonly id?: string;
  /** As JSON text. Absent when it, or a setting, holds a token. */
  readonly desired?: string;
  /** With `desired`: the triggers and stable outputs, as arguments. */
  readonly planning?: unknown;
}
