import { randomUUID } from 'node:crypto';
import { ClassicObject, ClassicRunner } from './object';
import { CreateOutcome, Instance, RunMarks } from './run-marks';
import { readLocation } from '../../core/construct-location';
import { leafTexts } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { TOKEN_PLACEHOLDER } from '../../core/manifest';
import { CODE_ATTRIBUTES, Settings } from '../../core/settings';
import { lastSynthOnDisk } from '../../engine/last-synth';
import { Lifecycle, OperationError } from '../../engine/lifecycle';
import { sameObjectCreateFailedError, identityOf } from '../../engine/same-object';
import { GONE } from '../../handlers/handler';

/* The engine's rule that a run never deletes what it has just created, for objects whose commands run in several processes. */

/** Runs the create of an object, and notes the outcome for the deletes of this run. */
export function guardCreate(object: ClassicObject, runner: ClassicRunner, work: () => Promise<unknown>): Promise<void> {
  const cameAfterCreation = (error: unknown): boolean => error instanceof OperationError && error.done;
  return RunMarks.of(runner.terraformPid).create(instanceOf(object, 'desired', runner), runner.signal, work, cameAfterCreation);
}

/** Runs the delete of an object, unless this run has created the same real object. Gives `false` if it has. */
export function guardDelete(
  object: ClassicObject,
  lifecycle: Lifecycle,
  runner: ClassicRunner,
  work: () => Promise<void>,
): Promise<boolean> {
  return RunMarks.of(runner.terraformPid).delete(instanceOf(object, 'applied', runner), runner.signal, async (otherCreate) => {
    if (otherCreate && await mayBeSameObject(object, lifecycle, otherCreate)) {
      if (otherCreate === 'failed') throw sameObjectCreateFailedError(lifecycle.name);
      return false;
    }
    await work();
    return true;
  });
}

/** If read finds the object under its own ID and nothing under a random one, the commands keep a separate object for each ID. */
async function mayBeSameObject({ id, applied: desired }: ClassicObject, lifecycle: Lifecycle, other: CreateOutcome): Promise<boolean> {
  if (!lifecycle.can('read')) return true;
  // What has just been made may not be visible yet.
  if (await lifecycle.read({ id, desired }) === GONE) return other === 'made';
  return await lifecycle.read({ id: randomUUID(), desired }) !== GONE;
}

function instanceOf(object: ClassicObject, which: 'desired' | 'applied', runner: ClassicRunner): Instance {
  const { groups: [byCode, ...byResource], value } = identityOf(object.settings, object[which]);
  const groups = [byCode, ...codeMayVary(object.settings, runner) ? [] : byResource];
  return { id: object.id ?? '', keys: groups.map((group) => group + value) };
}

/**
 * The engine takes two instances at one address for the same resource, even if their code differs. The address of a map or string
 * has no instance key, so that holds only when the code has no token in it: `each.key` would make each instance another object.
 */
function codeMayVary({ construct }: Settings, { lastSynth = lastSynthOnDisk }: ClassicRunner): boolean {
  if (construct === undefined) return false;
  const settings = lastSynth(readLocation(construct).address)?.settings as Settings | undefined;
  return !settings || CODE_ATTRIBUTES.some((name) => leafTexts(fromPlain(settings[name] ?? null)).includes(TOKEN_PLACEHOLDER));
}
