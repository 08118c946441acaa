import { STATEFUL_DIRECTORY } from './manifest';
import { Settings } from './settings';

/** JSON Schema, as plain JavaScript. Its `$ref`s point within it. */
export interface JsonSchema {
  readonly [keyword: string]: unknown;
}

/** A kind of object: its schema, and the settings that all its resources share. Released, in snake case as in HCL. */
export interface TypeDefinition extends Settings {
  readonly schema: JsonSchema;
}

/** A definitions file. Its keys are type names without the provider's prefix. */
export interface Definitions {
  readonly types: Readonly<Record<string, TypeDefinition>>;
  /** Only in synth's own file: the types of earlier synths, whose last resources may still be in state. */
  readonly removed?: Readonly<Record<string, TypeDefinition>>;
  /** Only in synth's own file: the path from the app's directory that each file of code was copied from, by the path of the copy. */
  readonly sources?: Readonly<Record<string, string>>;
}

/**
 * The definitions that synth writes. Terraform asks for schemas before it configures a provider, so they must be in a file.
 * Settings that hold tokens are left out, and go into the provider's `types` argument under the type's name.
 */
export const TYPES_FILE = `${STATEFUL_DIRECTORY}/types.json`;

const BUILT_IN = ['map', 'string', 'object', 'receipt', 'wiring', 'query', 'ephemeral', 'action', 'file'];

/** Why a type cannot have this name, or `undefined` if it can. */
export function typeNameFault(name: string): string | undefined {
  if (!/^[a-z][a-z0-9_]*$/.test(name)) return `"${name}" must be lower-case letters, digits and underscores, and start with a letter`;
  return BUILT_IN.includes(name) ? `"${name}" is the name of a built-in type` : undefined;
}
