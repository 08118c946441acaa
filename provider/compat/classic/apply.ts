import { randomUUID } from 'node:crypto';
import { differencesFrom, observe } from './observe';
import { isSucceeded, noteCreate } from './successors';
import { deleteObject } from './deletion';
import { Journal } from './journal';
import { ClassicObject } from './object';
import { hashOf } from '../../core/json-write';
import { GONE } from '../../handlers/handler';
import { OperationError } from '../../engine/lifecycle';
import { Runner } from '../../engine/open';
import { isKnown } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { storeFiles } from '../../handlers/code-files';
import { Job, Memo, writeMemo } from '../../engine/memo';
import { knownJson } from '../../sdk/configured';

/* Under a construct, these leave a job for a provisioner, whose output is live. In plain HCL they run the command. */

export async function create(planned: Attributes, runner: Runner, call: Call): Promise<Attributes> {
  const object = new ClassicObject(knownJson(planned));
  const { desired, settings } = object;
  const [id, revision] = [randomUUID(), randomUUID()];
  const files = storeFiles(settings);
  const state = (memo: Memo): Attributes => ({ ...planned, id, revision, hash: hashOf(desired), memo: writeMemo({ ...memo, files }) });

  const lifecycle = object.lifecycle(runner);
  if (!lifecycle.can('create')) return state({ owned: true });

  // The plan's read is too old to show that whatever a failed create leaves behind is ours.
  const wasGone = lifecycle.can('read') && await lifecycle.read({ id, desired }, true) === GONE;
  // Over an object that exists, create runs here: if it fails there is no state, and so never a delete.
  if (settings.construct && (wasGone || !lifecycle.can('read'))) {
    new Journal(id).mark(revision, 'pending');
    noteCreate(object);
    return state({ owned: wasGone, job: { event: 'create' } });
  }
  try {
    await lifecycle.change('create', { id, desired });
  } catch (error) {
    if (!wasGone && !(error instanceof OperationError && error.done)) throw error;
    call.fail(error);
    return state({ owned: true, job: { event: 'create', failed: true } });
  }
  noteCreate(object);
  return state({ owned: true });
}

export async function update(prior: Attributes, planned: Attributes, config: Attributes, runner: Runner, call: Call): Promise<Attributes> {
  if (isKnown(planned.memo)) return planned;
  const before = new ClassicObject(knownJson(prior));
  const after = new ClassicObject(knownJson(planned));
  const { id, desired, settings } = after;
  // Terraform never updates a tainted resource.
  const memo: Memo = { owned: before.ownedUnlessTainted, files: storeFiles(settings, before.memo.files) };
  if (isKnown(planned.revision)) return { ...planned, memo: writeMemo({ ...before.memo, ...memo }) };

  const lifecycle = after.lifecycle(runner);
  const job = nextJob(before, after, config);
  const revision = randomUUID();
  const state = { ...planned, revision, hash: hashOf(desired), memo: writeMemo(memo) };
  if (!lifecycle.can(job.event)) return state;
  if (settings.construct) {
    before.journal.clear();
    before.journal.mark(revision, 'pending');
    return { ...state, memo: writeMemo({ ...memo, job }) };
  }
  try {
    await lifecycle.change(job.event, { id, desired, previous: job.previous });
    return { ...state, memo: writeMemo({ ...memo, owned: true }) };
  } catch (error) {
    call.fail(error);
    return { ...prior, memo: writeMemo({ ...before.memo, job: { ...job, failed: true } }) };
  }
}

function nextJob(before: ClassicObject, { settings }: ClassicObject, config: Attributes): Job {
  const seen = observe(before, config, settings) ?? {};
  // Once read has found what an unfinished create made, update finishes it.
  const createAgain = before.unfinished?.event === 'create' && !(settings.on_read && settings.on_update);
  if (seen.gone || createAgain) return { event: 'create' };

  const { job } = before.memo;
  const tookEffect = seen.real !== undefined && differencesFrom(before.desired, seen, settings).length === 0;
  const finished = !job || (!before.unfinished && (before.journal.finished(before.revision) ?? tookEffect));
  return { event: 'update', previous: finished ? before.desired : job.previous ?? before.desired };
}

export async function remove(prior: Attributes, runner: Runner, call: Call): Promise<Attributes | void> {
  const object = new ClassicObject(knownJson(prior));
  const { revision, memo, settings } = object;
  const journal = settings.construct ? object.journal : undefined;
  const lifecycle = object.currentLifecycle(runner);

  if (lifecycle.can('delete') && !journal?.has(revision, 'deleted')) {
    if (await isSucceeded(object, lifecycle)) {
      call.warn(`${lifecycle.name}: delete was skipped`, 'Its replacement was created first, and is the same real object.');
    } else if (memo.owned || journal?.ever('done') || journal?.ever('made')) {
      try {
        await deleteObject(object, lifecycle);
      } catch (error) {
        call.fail(error);
        // The receipt has been deleted by now, and the next attempt may be on another machine.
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
}
