import { randomBytes } from 'node:crypto';

const PATTERN = /(?:^|[^a-z0-9])tftest([0-9a-z]{7})[0-9a-f]{8}(?![a-z0-9])/;
const MINUTE_MS = 60_000;

/** Returns a unique name for a real object, made of lower-case letters and digits. It includes the time, so `sweep` can tell its age. */
export function uniqueName(): string {
  return `tftest${Math.floor(Date.now() / 1000).toString(36).padStart(7, '0')}${randomBytes(4).toString('hex')}`;
}

export interface SweepOptions {
  /** Returns the names of all real objects of one kind. */
  readonly list: () => Iterable<string> | Promise<Iterable<string>>;
  /** Deletes the object that has this name. */
  readonly remove: (name: string) => unknown;
  /** The minimum age of the objects to remove. Younger objects may belong to a test that is still running. Default: 60. */
  readonly olderThanMinutes?: number;
}

/**
 * Removes the objects that killed tests left behind: old objects whose name contains a `uniqueName`. Returns their names. If a removal
 * fails, it still tries the others, and then throws.
 */
export async function sweep({ list, remove, olderThanMinutes = 60 }: SweepOptions): Promise<string[]> {
  const isLeftover = (name: string): boolean =>
    parseInt(PATTERN.exec(name)?.[1] ?? '', 36) * 1000 <= Date.now() - olderThanMinutes * MINUTE_MS;
  const leftovers = [...await list()].filter(isLeftover);
  const failures: string[] = [];
  for (const name of leftovers) {
    try {
      await remove(name);
    } catch (error) {
      failures.push(`  ${name}: ${String(error)}`);
    }
  }
  if (failures.length > 0) throw new Error(`The sweep could not remove these:\n${failures.join('\n')}`);
  return leftovers;
}
