import { ManifestEntry } from './manifest';
import { sha256 } from '../core/sha256';

/*
 * The query of `data.external` is stored in state, which Terraform rewrites in full after each resource. So when the manifest has
 * everything that the read of a map or string needs, there is no query. The helper gets a digest instead, and looks the request up by it.
 */

/** The settings without those that a read does not need. */
export function settingsForRead(settings: object): object {
  return { ...settings, on_create: undefined, on_update: undefined, on_delete: undefined, is_ready: undefined };
}

/** The request, as JSON text, for an entry that has a desired value and no token. */
export function readRequestOf({ settings, desired }: ManifestEntry): { digest: string; request: string } {
  const request = `{"desired":${desired},${JSON.stringify(settingsForRead(settings as object)).slice(1)}`;
  return { digest: sha256(request).slice(0, 16), request };
}
