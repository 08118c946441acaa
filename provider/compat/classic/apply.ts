import { randomUUID } from 'node:crypto';
import { differencesFrom, observe } from './observe';
import { deleteObject } from './deletion';
import { Journal } from './journal';
import { ClassicObject, ClassicRunner } from './object';
import { PlannedAction } from './plan';
import { findStart, RecordOf } from './recovery';
import { guardCreate } from './same-object';
import { hashOf } from '../../core/json-write';
import { GONE } from '../../handlers/handler';
import { hasMoved } from '../../engine/code-summary';
import { detailOf, Lifecycle, OperationError } from '../../engine/lifecycle';
import { openLifecycle, warnOfUnappliedDelete } from '../../engine/open';
import { untrackedWarning } from '../../engine/reconciler';
import { skippedDeleteWarning } from '../../engine/same-object';
import { isKnown } from '../../protocol/convert';
import { UpdateRequest } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { storeFiles } from '../../handlers/code-files';
import { Job, Memo, writeMemo } from '../../engine/memo';
import { knownJson } from '../../sdk/configured';

/*
 * Create, update and delete for a map or string. Under a construct, create and update write a job into `memo`, and a provisioner runs
 * it, so that the user sees its output live. In plain HCL they run the command themselves. See docs/how-it-works/classic-wiring.md.
 */

export async function create(planned: Attributes, runner: ClassicRunner, call: Call, recordOf: RecordOf): Promise<Attributes> {
  const wanted = new ClassicObject(knownJson(planned));
  const lifecycle = wanted.lifecycle(runner);
  const pending = lifecycle.can('create') ? recordOf(wanted, lifecycle.name) : undefined;
  const { id, revision, isMade } = await findStart(wanted, lifecycle, pending);
  const object = new ClassicObject({ ...knownJson(planned), id });
  const { desired, settings } = object;
  const files = storeFiles(settings);
  const state = (memo: Memo): Attributes => {
    pending?.handOver({ hasSucceeded: !memo.job });
    return { ...planned, id, revision, hash: hashOf(desired), memo: writeMemo({ ...memo, files }) };
  };

  if (isMade) pending?.warnOfAdoption(id);
  if (isMade || !lifecycle.can('create')) {
    // The resource takes over an existing object. Mark that as a create, so that a delete under the object's old name is skipped.
    if (lifecycle.can('delete')) await guardCreate(object, runner, () => Promise.resolve());
    return state({ owned: true });
  }

  // If the object is gone just before create, whatever a failed create leaves behind is ours. The plan's read is too old to prove that.
  const wasGone = lifecycle.can('read') && await lifecycle.read({ id, desired }, true) === GONE;
  pending?.start();
  pending?.noteId(id);
  pending?.note({ wasGone, isIdGenerated: true });
  // If read has found an object, the provider runs create itself. A failure then leaves no state, so that object is never deleted.
  if (settings.construct && (wasGone || !lifecycle.can('read'))) {
    new Journal(id).mark(revision, 'pending');
    return state({ owned: wasGone, job: { event: 'create' } });
  }
  try {
    await guardCreate(object, runner, () => lifecycle.change('create', { id, desired, idempotencyKey: revision }));
  } catch (error) {
    if (!wasGone && !(error instanceof OperationError && error.done)) {
      if (!call.signal.aborted) pending?.forget();
      throw error;
    }
    call.fail(error);
    return state({ owned: true, job: { event: 'create', failed: true } });
  }
  return state({ owned: true });
}

export async function update(request: UpdateRequest, runner: ClassicRunner, call: Call): Promise<Attributes> {
  const { prior, planned, config } = request;
  const action = request.plannedAction as PlannedAction;
  if (isKnown(planned.memo)) return planned;
  const before = new ClassicObject(knownJson(prior));
  const after = new ClassicObject(knownJson(planned));
  const { id, desired, settings } = after;
  // Terraform never updates a tainted resource.
  const memo: Memo = { owned: before.ownedUnlessTainted, files: storeFiles(settings, before.memo.files) };
  const lifecycle = after.lifecycle(runner);
  const checkMove = async (): Promise<void> => {
    if (hasMoved(before.settings, settings)) await warnIfUntracked(after, config, lifecycle, call);
  };
  if (isKnown(planned.revision)) {
    await checkMove();
    return { ...planned, memo: writeMemo({ ...before.memo, ...memo, editedScripts: undefined }) };
  }

  const revision = randomUUID();
  const state = { ...planned, revision, hash: hashOf(desired), memo: writeMemo(memo) };
  const job = nextJob(before, after, config, action);
  if (settings.construct || action === 'record' || !lifecycle.can(job.event)) await checkMove();
  if (action === 'record') return state;
  if (!lifecycle.can(job.event)) return state;
  if (settings.construct) {
    before.journal.clear();
    before.journal.mark(revision, 'pending');
    return { ...state, memo: writeMemo({ ...memo, job }) };
  }
  try {
    const idempotencyKey = job.event === 'create' ? revision : undefined;
    const work = (): Promise<unknown> => lifecycle.change(job.event, { id, desired, previous: job.previous, idempotencyKey });
    await (job.event === 'create' ? guardCreate(after, runner, work) : work());
    await checkMove();
    return { ...state, memo: writeMemo({ ...memo, owned: true }) };
  } catch (error) {
    call.fail(error);
    return { ...prior, memo: writeMemo({ ...before.memo, job: { ...job, failed: true } }) };
  }
}

/** Warns if read does not find the object with the new options. Under a construct, the data source has already run that read. */
async function warnIfUntracked(object: ClassicObject, config: Attributes, lifecycle: Lifecycle, call: Call): Promise<void> {
  const { id, desired, settings } = object;
  if (!lifecycle.can('read')) return;
  try {
    const gone = settings.construct ? config.gone === true : await lifecycle.read({ id, desired }) === GONE;
    if (gone) call.warn(...untrackedWarning(lifecycle));
  } catch (error) {
    call.warn(`${lifecycle.name}: read failed with the new options`, `They are recorded all the same.\n\n${detailOf(error)}`);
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
  return { event: 'update', previous: finished ? before.desired : job.previous ?? before.desired };
}

export async function remove(prior: Attributes, runner: ClassicRunner, call: Call): Promise<Attributes | null> {
  const object = new ClassicObject(knownJson(prior));
  const { revision, memo, settings } = object;
  const journal = settings.construct ? object.journal : undefined;
  const target = object.storedTarget(runner);
  const lifecycle = openLifecycle(target, runner);
  warnOfUnappliedDelete(target, runner);

  if (lifecycle.can('delete') && !journal?.has(revision, 'deleted')) {
    if (memo.owned || journal?.ever('done') || journal?.ever('made')) {
      try {
        if (!await deleteObject(object, lifecycle, runner)) call.warn(...skippedDeleteWarning(lifecycle.name, String(object.id)));
      } catch (error) {
        call.fail(error);
        // State must say that the object is ours: the receipt was already destroyed, and the next attempt may be on another machine.
        return { ...prior, memo: writeMemo({ ...memo, owned: true }) };
      }
    } else {
      call.warn(
        `${lifecycle.name}: delete was skipped`,
        'Its create did not finish, and nothing shows that the object is ours. If create left something behind, remove it by hand. '
        + 'With onRead, delete runs whenever read said gone just before the create.',
      );
    }
  }
  journal?.clear();
  return null;
}
