import { randomBytes } from 'node:crypto';

const PATTERN = /(?:^|[^a-z0-9])tftest([0-9a-z]{7})[0-9a-f]{8}(?![a-z0-9])/;
const MINUTE_MS = 60_000;

/** A name for a real object that no other test has: lower-case letters and digits, with the time that `sweep` goes by. */
export function uniqueName(): string {
  return `tftest${Math.floor(Date.now() / 1000).toString(36).padStart(7, '0')}${randomBytes(4).toString('hex')}`;
}

export interface SweepOptions {
  /** Gives the names of all real objects of a kind. */
  readonly list: () => Iterable<string> | Promise<Iterable<string>>;
  readonly remove: (name: string) => unknown;
  /** Younger objects may belong to a test that is running. Default: 60. */
  readonly olderThanMinutes?: number;
}

/** Removes what killed tests have left: old objects whose name holds a `uniqueName`. Gives their names; one failure stops no other. */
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
