import { createHash } from 'node:crypto';
import { ManifestEntry } from './manifest';

/*
 * The query of `data.external` is kept in state, which Terraform writes whole after each resource. So where the manifest has all
 * that a map's or string's read needs, there is no query: the helper gets a digest of that job, and finds the job by it.
 */

/** The settings without those that a read has no use for. */
export function settingsForRead(settings: object): object {
  return { ...settings, on_create: undefined, on_update: undefined, on_delete: undefined, is_ready: undefined };
}

/** The job, as JSON text, for an entry that has a desired value and no token. */
export function readJobOf({ settings, desired }: ManifestEntry): { digest: string; job: string } {
  const job = `{"desired":${desired},${JSON.stringify(settingsForRead(settings as object)).slice(1)}`;
  return { digest: createHash('sha256').update(job).digest('hex').slice(0, 16), job };
}
