/* The files of a built provider. */

export const DEFINITION_FILE = 'definition.js';

/** The types from an OpenAPI spec. A provider has this file if its bundle exports `hasApi`. */
export const API_FILE = 'openapi.bin';

/** The programs of lib/bin that a built provider holds, beside its starter and the author's bundle. */
export const RUNTIME_FILES = ['runtime.js', 'documents.js'] as const;
