import { Inspector } from './inspector';
import { ObjectRecord } from './record';
import { SharedLists } from './shared-list';
import { once } from '../core/lazy';
import { GONE } from '../handlers/handler';

export const UNCHANGED = Symbol('unchanged');

/**
 * Refreshes an object. The list is evidence only that state is still right, which `isState` decides. Anything else comes from a direct
 * read.
 */
export async function refreshWithList(
  inspector: Inspector, record: ObjectRecord, lists: SharedLists | undefined, isState: (listed: ObjectRecord) => boolean,
): Promise<ObjectRecord | typeof GONE | typeof UNCHANGED> {
  const { lifecycle, options: { listed: type } } = inspector;
  if (!lists || !type || !lifecycle.can('list') || !lifecycle.can('read')) return inspector.refresh(record);
  const list = lists.of(type, lifecycle, record);
  const read = once(() => list.check(record, lifecycle, inspector.refresh(record)));
  const listed = await list.find(record, lifecycle, read);
  const isUnchanged = listed && await inspector.asListed(record, listed).then((found) => found && isState(found)).catch(() => false);
  if (isUnchanged) return UNCHANGED;
  return read();
}
