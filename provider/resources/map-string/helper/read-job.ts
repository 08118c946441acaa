import { MANIFEST_FILE, ManifestEntry } from '../../../settings/manifest';
import { readRequestOf } from '../../../settings/read-request';
import { readIfThere } from '../../../engine/last-synth';

/** By digest. */
const jobs = new Map<string, string>();

/** Gives the job that a query of `external` holds, or that a digest stands for. */
export function findReadJob(queryOrDigest: string): string {
  if (queryOrDigest.startsWith('{')) return (JSON.parse(queryOrDigest) as { job: string }).job;
  if (!jobs.has(queryOrDigest)) {
    const entries = JSON.parse(readIfThere(MANIFEST_FILE) ?? '[]') as ManifestEntry[];
    for (const { digest, request: job } of entries.filter(({ desired }) => desired !== undefined).map(readRequestOf)) jobs.set(digest, job);
  }
  const job = jobs.get(queryOrDigest);
  if (job !== undefined) return job;
  throw new Error(`Read was not run, because ${MANIFEST_FILE} is missing, or is from another synth than this configuration. `
    + 'Synthesize and plan again, and keep the whole of the stack\'s directory when you move it.');
}
