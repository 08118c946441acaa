import { randomUUID } from 'node:crypto';
import { deleteObject } from './deletion';
import { asWrite, runJob } from './job';
import { ClassicObject, ClassicRunner } from './object';
import { differencesFrom, observe, readStored } from './observe';
import { PlannedAction } from './plan';
import { findStart, RecordOf } from './recovery';
import { equalJson, Json } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { matchesPath } from '../../core/paths';
import { storeFiles } from '../../handlers/code-files';
import { GONE } from '../../handlers/handler';
import { refuseDeleteOfLastSynth } from '../../engine/last-synth';
import { Lifecycle } from '../../engine/lifecycle';
import { Job, Memo, writeMemo } from '../../engine/memo';
import { openLifecycle } from '../../engine/open';
import { SharedObjectError, skippedDeleteWarning } from '../../engine/ownership/errors';
import { Write } from '../../engine/ownership/run';
import { isNoObject, needsReadError, takeoverError, unchangeableError } from '../../engine/takeover';
import { notFoundError, notFoundWithNewCodeError, otherObjectError } from '../../engine/write-check';
import { isKnown } from '../../protocol/convert';
import { UpdateRequest } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { hasOtherCode, knownJson } from '../configured';
import { refuseNewHost } from '../stored-object';

/*
 * Create, update and delete for a map or string. Under a construct, create and update write a job into `memo`, and a provisioner runs
 * it, so that the user sees its output live. In plain HCL they run the command themselves. See docs/how-it-works/classic-wiring.md.
 */

export async function create(planned: Attributes, runner: ClassicRunner, call: Call, recordOf: RecordOf): Promise<Attributes> {
  const wanted = new ClassicObject(knownJson(planned));
  const lifecycle = wanted.lifecycle(runner);
  return asWrite(wanted, 'create', runner, (error) => call.fail(error), async (write) => {
    const pending = lifecycle.can('create') ? recordOf(wanted, lifecycle.name) : undefined;
    const { id, revision, isMade } = await findStart(wanted, lifecycle, pending);
    const object = new ClassicObject({ ...knownJson(planned), id, revision });
    const { desired, settings } = object;
    const kept = { files: storeFiles(settings), place: object.stored(runner).place };
    const state = (memo: Memo): Attributes => {
      pending?.handOver({ hasSucceeded: !memo.job });
      return { ...planned, id, revision, hash: hashOf(desired), memo: writeMemo({ ...memo, ...kept }) };
    };
    const instance = object.instance(lifecycle, runner);

    if (isMade) pending?.warnOfAdoption(id);
    // The plan's read is too old to show what exists now.
    const real = isMade || !lifecycle.can('create') || !lifecycle.can('read') ? undefined : await lifecycle.read({ id, desired }, true);
    const job = isMade || !lifecycle.can('create') ? undefined : firstJob(object, real, lifecycle, runner, write);
    const tookOver = real !== undefined && !isNoObject(real, desired) && write.mayBeInState();
    if (!job) {
      write.leaves(instance, desired);
      return state({ owned: true, tookOver });
    }
    // If the object is gone just before create, whatever a failed create leaves behind is ours.
    const wasGone = real === GONE;
    pending?.start();
    pending?.noteId(id);
    pending?.note({ wasGone: real !== undefined && isNoObject(real, desired), isIdGenerated: true });
    // If read has found an object, the provider runs the job itself. A failure then leaves no state, so that object is never deleted.
    if (settings.construct && (wasGone || real === undefined)) {
      object.journal.mark(revision, 'pending');
      write.postpone(instance, revision);
      return state({ owned: wasGone, job });
    }
    const { error, hasRun, isUnconfirmed } = await runJob(object, job, runner, write);
    if (!error) return state({ owned: true, tookOver });
    if (job.event === 'update' || !(wasGone || hasRun)) {
      if (!call.signal.aborted) pending?.forget();
      throw error;
    }
    call.fail(error);
    return state({ owned: true, unconfirmed: isUnconfirmed, job: { event: 'create', failed: true } });
  });
}

/** The job that gives a new resource its object, given what read has just found. There is none for an adopted object that is as desired. */
function firstJob(
  object: ClassicObject, real: Json | typeof GONE | undefined, lifecycle: Lifecycle, runner: ClassicRunner, write: Write,
): Job | undefined {
  const { desired, settings } = object;
  if (real === undefined && settings.adopt_existing) throw needsReadError(lifecycle);
  if (real === undefined) return { event: 'create' };
  write.saw(isNoObject(real, desired) ? GONE : real);
  if (real === GONE || isNoObject(real, desired)) return { event: 'create' };
  const drift = differencesFrom(desired, { real }, settings);
  if (!settings.adopt_existing) {
    if (drift.length > 0 && lifecycle.mayOverwrite) throw takeoverError(lifecycle, drift);
    return { event: 'create', seen: real };
  }
  write.adopt(object.instance(lifecycle, runner), real);
  const fixed = drift.filter(({ path }) => !lifecycle.can('update') || settings.replace_on?.some((text) => matchesPath(text, path)));
  if (fixed.length > 0) throw unchangeableError(lifecycle, fixed);
  return drift.length > 0 ? { event: 'update', previous: real } : undefined;
}

export async function update(request: UpdateRequest, runner: ClassicRunner, call: Call): Promise<Attributes> {
  const { prior, planned, config } = request;
  const action = request.plannedAction as PlannedAction;
  if (isKnown(planned.memo)) return planned;
  const revision = isKnown(planned.revision) ? planned.revision as string : randomUUID();
  const before = new ClassicObject(knownJson(prior));
  const after = new ClassicObject({ ...knownJson(planned), revision });
  const { desired, settings } = after;
  const lifecycle = after.lifecycle(runner);
  if (hasOtherCode(prior, planned, before.memo.files) || before.stored(runner).isElsewhere) {
    await confirmStillThere(before, after, action === 'record' ? desired : before.applied, runner);
  }
  // Terraform never updates a tainted resource.
  const memo = { owned: before.ownedUnlessTainted, files: storeFiles(settings, before.memo.files), place: after.stored(runner).place };
  if (isKnown(planned.revision)) {
    return { ...planned, memo: writeMemo({ ...before.memo, ...memo, editedScripts: undefined, unconfirmed: undefined }) };
  }

  const state = { ...planned, revision, hash: hashOf(desired), memo: writeMemo(memo) };
  const job = nextJob(before, after, config, action);
  if (action === 'record' || !lifecycle.can(job.event)) return state;
  return asWrite(after, job.event, runner, (error) => call.fail(error), async (write) => {
    if (settings.construct) {
      before.journal.clear();
      before.journal.mark(revision, 'pending');
      write.postpone(after.instance(lifecycle, runner), revision);
      return { ...state, memo: writeMemo({ ...memo, job }) };
    }
    const { error, isUnconfirmed } = await runJob(after, job, runner, write);
    if (!error) return { ...state, memo: writeMemo({ ...memo, owned: true }) };
    call.fail(error);
    return { ...prior, memo: writeMemo({ ...before.memo, unconfirmed: isUnconfirmed, job: { ...job, failed: true } }) };
  });
}

/** New code and options are recorded only if read finds the object with them, or if it is gone with those in state too. */
async function confirmStillThere(before: ClassicObject, after: ClassicObject, value: Json, runner: ClassicRunner): Promise<void> {
  const [lifecycle, stored] = [after.lifecycle(runner), before.stored(runner)];
  if (!lifecycle.can('read')) return refuseNewHost(stored, after.settings);
  const found = await lifecycle.read({ id: after.id, desired: value });
  const differsFrom = (other: Json): boolean => found !== GONE && differencesFrom(other, { real: found }, after.settings).length > 0;
  const isGone = isNoObject(found, value);
  if (!isGone && !(differsFrom(value) && differsFrom(after.desired))) return;
  if (isGone) stored.refuseElsewhere('read does not find the object');
  const { real, gone } = await readStored(before, runner).catch(() => ({ real: undefined, gone: false }));
  const wasGone = gone || (real !== undefined && isNoObject(real, value));
  if (isGone && (before.isUnconfirmed || !wasGone)) throw notFoundWithNewCodeError(lifecycle);
  if (!isGone && !before.isUnconfirmed && (wasGone || (real !== undefined && differsFrom(real)))) {
    throw otherObjectError(lifecycle, stored.selector);
  }
}

function nextJob(before: ClassicObject, { settings }: ClassicObject, config: Attributes, action: PlannedAction): Job {
  const seen = observe(before, config, settings) ?? {};
  // Once read has found what an unfinished create made, update finishes it.
  const createAgain = before.unfinished?.event === 'create' && !(settings.on_read && settings.on_update);
  if (action === 'create' || createAgain) return { event: 'create' };
  const { job } = before.memo;
  const tookEffect = seen.real !== undefined && differencesFrom(before.desired, seen, settings).length === 0;
  const finished = !job || (!before.unfinished && (before.journal.finished(before.revision) ?? tookEffect));
  const previous = finished ? before.desired : job.previous ?? before.desired;
  return { event: 'update', previous, seen: seen.real === undefined || equalJson(seen.real, previous) ? undefined : seen.real };
}

export async function remove(prior: Attributes, runner: ClassicRunner, call: Call): Promise<Attributes | null> {
  const object = new ClassicObject(knownJson(prior));
  const { revision, memo, journal } = object;
  const [target, stored] = [object.storedTarget(runner), object.stored(runner)];
  const lifecycle = openLifecycle(target, runner);
  const isOwned = memo.owned || journal.ever('done') || journal.ever('made');
  try {
    if (journal.has(revision, 'deleted')) {
      await runner.run.checkOthers(object.instance(lifecycle, runner, object.applied));
    } else if (!lifecycle.can('delete')) {
      if (object.isUnconfirmed && !runner.run.command().isDestroy) throw notFoundError(lifecycle, 'since it was written');
      if (isOwned) refuseDeleteOfLastSynth(lifecycle.name, target.settings, stored.selector, runner.lastSynth);
    } else if (isOwned) {
      stored.refuseElsewhere('delete was not run');
      if (!await deleteObject(object, lifecycle, runner)) call.warn(...skippedDeleteWarning(lifecycle.name, String(object.id)));
    } else {
      call.warn(
        `${lifecycle.name}: delete was skipped`,
        'Its create did not finish, and nothing shows that the object is ours. If create left something behind, remove it by hand. '
        + 'With onRead, delete runs whenever read said gone just before the create.',
      );
    }
  } catch (error) {
    call.fail(error);
    // State must say that the object is ours: the receipt was already destroyed, and the next attempt may be on another machine.
    return { ...prior, memo: writeMemo({ ...memo, owned: true, shared: memo.shared || error instanceof SharedObjectError }) };
  }
  journal.clear();
  return null;
}
