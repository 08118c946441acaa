import { STATEFUL_DIRECTORY } from './manifest';

/* How Terraform's `external` and `local-exec` call the helper. See docs/how-it-works/classic-wiring.md. */

export const HELPER_PATH = `${STATEFUL_DIRECTORY}/helper`;

/** The helper's first argument. `read` may have a second; see read-request.ts. `skip` stands in for a read that the provider runs. */
export type HelperTask = 'read' | 'skip' | 'apply' | 'confirm' | 'delete';

/**
 * `local-exec` has no standard input, so a resource's attributes travel as `base64gzip(jsonencode(…))`,
 * cut into variables with this prefix and an index, because Linux allows 128 KiB in each.
 */
export const JOB_VARIABLE = 'STATEFUL_JOB_';

export const WIRING_TYPE = 'stateful_wiring';

export type ClassicType = 'stateful_map' | 'stateful_string';
