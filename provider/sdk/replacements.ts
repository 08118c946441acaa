import { Call } from '../protocol/provider';

/*
 * Under create_before_destroy, a replacement that reports the ID of the old object is that object, and delete would remove it.
 * A lineage is the same for an object and its replacement, and for no other that could have the same ID.
 */

/** What this run has created. */
const created = new Set<string>();

export function noteCreated(lineage: string, id: string): void {
  created.add(JSON.stringify([lineage, id]));
}

/** Runs `remove`, or warns that it must not. */
export async function unlessReplaced(name: string, lineage: string, id: string, call: Call, remove: () => Promise<void>): Promise<void> {
  if (!created.has(JSON.stringify([lineage, id]))) return remove();
  call.warn(
    `${name}: delete was skipped`,
    `Its replacement was created first and reported the same ID, "${id}", so delete would have removed the new object.`,
  );
}
