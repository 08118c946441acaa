import { homedir } from 'node:os';
import { join } from 'node:path';

/** The user's cache directory, for files that can be fetched or built again. */
export function userCache(env = process.env): string {
  const caches = env.XDG_CACHE_HOME || (process.platform === 'win32' && env.LOCALAPPDATA) || join(homedir(), '.cache');
  return env.STATEFUL_CACHE_DIR || join(caches, 'cdktf-stateful');
}
