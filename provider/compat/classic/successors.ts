import { randomUUID } from 'node:crypto';
import { ClassicObject } from './object';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { identityOf } from '../../core/paths';
import { GONE } from '../../handlers/handler';
import { Lifecycle } from '../../engine/lifecycle';

/*
 * Under create_before_destroy, Terraform mends a failed create by creating again and then deleting the failed one.
 * Both name the same real object, so that delete would remove what has just been made. One provider process does both.
 */

const created = new Set<string>();

function addressOf({ desired, settings }: ClassicObject): string {
  const { replace_on: keys, on_read: read, environment, working_directory: directory } = settings;
  return hashOf([keys?.length ? identityOf(desired, keys) : desired, fromPlain([read ?? null, environment ?? null, directory ?? null])]);
}

export function noteCreate(object: ClassicObject): void {
  created.add(addressOf(object));
}

/** Whether this apply has made the object that an unfinished create was to make. */
export async function isSucceeded(object: ClassicObject, lifecycle: Lifecycle): Promise<boolean> {
  const { desired, revision, memo: { job } } = object;
  if (job?.event !== 'create' || !lifecycle.can('read') || !created.has(addressOf(object))) return false;
  if (!job.failed && object.journal.finished(revision)) return false;
  // Commands that tell objects apart by ID find nothing under a new one.
  return await lifecycle.read({ id: randomUUID(), desired }) !== GONE;
}
