/** Makes the executable a host for the handler module whose path follows. */
export const MODULE_HOST_ARGUMENT = '--host-module';

/** The prefix that synth gives the paths in a bundle's source map, so that Node leaves them as they are. */
export const SOURCE_ROOT = 'app:///';
