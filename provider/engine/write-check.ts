import { Lifecycle } from './lifecycle';
import { DiagnosticError } from '../core/diagnostic';
import { poll } from '../process/poll';

/* The check that follows every create and update. */

/** Reads until the result is settled, or the time allowed for lag has passed, and gives the last result. */
export async function untilSettled<T>(lifecycle: Lifecycle, read: () => Promise<T>, isSettled: (result: T) => boolean): Promise<T> {
  let result: T | undefined;
  await poll(async () => isSettled(result = await read()), lifecycle.lagSeconds, lifecycle.signal, () => undefined);
  return result as T;
}

/** For an object that read has not found since it was written. `id` is left out if it would tell the user nothing. */
export function notFoundError({ name, advice }: Lifecycle, when: string, id?: string): DiagnosticError {
  const lag = advice.isOpenApi ? 'raise readAfterCreateSeconds (read_after_create_seconds)' : 'have isReady (is_ready) wait for it';
  return new DiagnosticError(
    `${name}: read does not find the object ${when}`,
    `The change reported success, but read says that ${id === undefined ? 'the object' : `"${id}"`} does not exist. It stays in state, `
    + 'and no other object is created in its place.\n\n'
    + `Correct where read looks, and apply again. If a new object takes longer to appear, ${lag}. `
    + 'If there really is no object, remove the resource with `terraform state rm`.',
  );
}
