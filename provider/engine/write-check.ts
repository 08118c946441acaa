import { Lifecycle } from './lifecycle';
import { USE_CURRENT_CODE } from './stored-code';
import { DiagnosticError, fix } from '../core/diagnostic';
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
    [
      `The change reported success, but read says that ${id === undefined ? 'the object' : `"${id}"`} does not exist. It stays in state, `
      + 'and no other object is created in its place.\n\nCorrect where read looks, and apply again.',
      'That replaces a tainted object, unless you run `terraform untaint` first.',
      fix('definition', `If a new object takes longer to appear, ${lag}.`),
      'If there really is no object, remove the resource with `terraform state rm`.',
    ],
  );
}

export function notFoundWithNewCodeError({ name, advice }: Lifecycle): DiagnosticError {
  return new DiagnosticError(
    `${name}: read does not find the object with the new code or options`,
    advice.applicable([
      'They were not recorded, and nothing was changed. If they are meant for this object, correct them.',
      'To delete this object and create another, apply with -replace.',
      fix('replaceOn', 'To have such a change do that by itself, put the value that changes in desired too, and list its key in '
      + 'replaceOn.'),
    ]),
  );
}

export function otherObjectError({ name }: Lifecycle, selector: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: read finds another object with the new code or options`,
    'It gives another value than the read in state does, and not the desired one. They were not recorded, and nothing was changed. '
    + 'To delete this object and create another, apply with -replace. '
    + `If it is the same object, and the read in state is wrong, apply with ${USE_CURRENT_CODE}='${selector}'.`,
  );
}

export function notDeletedError({ name }: Lifecycle): DiagnosticError {
  return new DiagnosticError(
    `${name}: delete does not find the object`,
    'Read has never found it either, so both may be looking in the wrong place. It stays in state. If the object exists, delete it by '
    + 'hand. Then remove the resource with `terraform state rm`.',
  );
}

export function secondObjectError({ name, advice }: Lifecycle, id: string, reported: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: update has made a second object`,
    advice.applicable([
      `Update reported the ID "${reported}", and read still finds "${id}" too. State has both IDs.`,
      'Delete one of the two objects by hand, and apply again.',
      fix('replaceOn', 'To prevent this, list the key that changed in replaceOn.'),
    ]),
  );
}
