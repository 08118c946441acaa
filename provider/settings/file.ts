/* What synth tells the provider about a `StatefulFile`, in its `environment`. */

/** This variable is set with `removeForeignFiles`. */
export const REMOVE_FOREIGN_FILES = 'FILE_REMOVE_FOREIGN';

/** The `FILE_MODE` of a file that has sensitive content and no `mode`. A mode that the user has set is always octal. */
export const PRIVATE_MODE = 'u=rw,go=';
