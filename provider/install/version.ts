import { createHash } from 'node:crypto';

const BUILDS_PER_PATCH = 100_000_000;

/** The provider's version for a build. It includes a hash, because lock files and plugin caches assume that a version never changes. */
export function versionOfBuild(packageVersion: string, content: Buffer): string {
  const [major, minor, patch] = packageVersion.split('.').map((part) => parseInt(part, 10));
  const hash = createHash('sha256').update(content).digest().readUIntBE(0, 6);
  return `${major}.${minor}.${patch * BUILDS_PER_PATCH + hash % BUILDS_PER_PATCH}`;
}
