/*
 * What synth leaves in a stack's directory. None of it reaches state, so it may hold the route to the app.
 * Paths are relative to the stack's directory, which is the provider's working directory.
 */

export const STATEFUL_DIRECTORY = '.stateful';

/** Scripts, at `<digest of the content>/<name>`. */
export const CODE_DIRECTORY = `${STATEFUL_DIRECTORY}/code`;

/** Holds the route from the stack's directory to the default working directory. */
export const APP_ROUTE_FILE = `${STATEFUL_DIRECTORY}/app-route`;

/** Terraform gives read and delete only the state; this file gives them today's code. */
export const MANIFEST_FILE = `${STATEFUL_DIRECTORY}/manifest.json`;

/** Stands in the manifest for a token, whose value only Terraform knows. */
export const TOKEN_PLACEHOLDER = '\u0000token';

export interface ManifestEntry {
  /** The resource's address, then the one it is moved from. */
  readonly addresses: readonly string[];
  /** `Settings`, with holes. */
  readonly settings: unknown;
  /** The hash of `identityOf` the desired value; absent when that holds a token. */
  readonly identity?: string;
}

/** Terraform gives import only an ID; this file gives it the objects whose arguments are all literal. */
export const IMPORTS_FILE = `${STATEFUL_DIRECTORY}/imports.json`;

export interface ImportEntry {
  readonly address: string;
  /** What `importFrom` was given. */
  readonly id?: string;
  /** As JSON text. Absent when it, or a setting, holds a token. */
  readonly desired?: string;
}
