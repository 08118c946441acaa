import { gzipSync } from 'node:zlib';
import { TerraformResource } from 'cdktf';
import { isToken } from '../values';
import { formatBytes } from '../../../provider/core/limits';

const WARNING_BYTES = 1024 * 1024;

/** A module, script or bundle, and the resources that each keep a copy of it in state. */
export interface CopiedCode {
  /** The path that the app gave. */
  readonly source: string;
  readonly content: Buffer;
  readonly resources: readonly TerraformResource[];
}

/** Returns a warning if the copies of this code in state are, together, large enough to slow Terraform down. */
export function copiesWarning({ source, content, resources }: CopiedCode): string | undefined {
  const counts = resources.map(instancesOf);
  const objects = counts.reduce<number>((sum, count) => sum + (count ?? 1), 0);
  if (objects < 2) return undefined;
  // The provider stores it in this form.
  const bytes = gzipSync(content).toString('base64').length;
  if (objects * bytes <= WARNING_BYTES) return undefined;
  return `${counts.includes(undefined) ? 'At least ' : ''}${objects} objects, such as ${resources[0].node.path.replace(/\/Default$/, '')}, `
    + `each keep a compressed copy of ${source} in state. At ${formatBytes(bytes)} each, that is ${formatBytes(objects * bytes)}, `
    + 'which slows every run. Use a ResourceType: its code belongs to the type, and is not copied into state.';
}

/** The number of instances, or `undefined` when only Terraform knows it. */
function instancesOf({ count = 1, forEach }: TerraformResource): number | undefined {
  if (!forEach) return typeof count === 'number' && !isToken(count) ? count : undefined;
  // An iterator has no public accessor for the list or map that it iterates over.
  const { list, map } = forEach as { list?: unknown; map?: unknown };
  const items = list ?? map;
  if (typeof items !== 'object' || items === null || isToken(items)) return undefined;
  return Array.isArray(items) ? new Set(items).size : Object.keys(items).length;
}
