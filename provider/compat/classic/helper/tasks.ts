import { deleteObject } from '../deletion';
import { ClassicObject, ClassicRunner } from '../object';
import { guardCreate } from '../same-object';
import { Journal } from '../journal';
import { JsonObject } from '../../../core/json';
import { writeJson } from '../../../core/json-write';
import { HelperTask } from '../../../core/wiring';
import { GONE } from '../../../handlers/handler';
import { flatDifferences } from '../../../engine/compare';
import { OperationError } from '../../../engine/lifecycle';
import { openLifecycle } from '../../../engine/open';

/** Each takes attributes of the `stateful_map` or `stateful_string`, and may give text for standard output. */
export const TASKS: Record<HelperTask, (attributes: JsonObject, runner: ClassicRunner) => Promise<string | void>> = {
  /** The program of `data.external`. */
  async read(attributes, runner) {
    const object = new ClassicObject(attributes);
    const real = await object.lifecycle(runner).read({ desired: object.desired }, true);
    return JSON.stringify({ real: writeJson(real === GONE ? null : real), gone: String(real === GONE) });
  },

  /** The create provisioner of both the resource and its trigger: does the job that the provider has left, unless that is done. */
  async apply(attributes, runner) {
    const object = new ClassicObject(attributes);
    const { id, desired, revision, journal, memo: { job } } = object;
    const finished = journal.finished(revision);
    if (!job || finished) return;

    const lifecycle = object.lifecycle(runner);
    journal.mark(revision, 'pending');
    const work = async (): Promise<void> => {
      // A create that ran on another machine may have made the object, or a part of it.
      const mayExist = job.event === 'create' && finished === undefined && lifecycle.can('read');
      const real = mayExist ? await lifecycle.read({ id, desired }) : GONE;
      const made = real !== GONE && flatDifferences(desired, real, object.settings.ignore_drift).length === 0;
      const repair = real !== GONE && lifecycle.can('update');
      const event = repair ? 'update' : job.event;
      const request = { id, desired, previous: repair ? desired : job.previous, idempotencyKey: event === 'create' ? revision : undefined };
      if (!made && lifecycle.can(event)) await lifecycle.change(event, request);
    };
    try {
      await (job.event === 'create' ? guardCreate(object, runner, work) : work());
    } catch (error) {
      // The object was made but never became ready, so it is ours to delete.
      if (error instanceof OperationError && error.done) journal.mark(revision, 'made');
      throw error;
    }
    journal.mark(revision, 'done');
  },

  /** The trigger's destroy provisioner. Terraform skips it for a tainted trigger, so if it runs, the trigger's job had finished. */
  async confirm({ id, revision }) {
    const journal = new Journal(String(id));
    if (journal.finished(String(revision)) === undefined) journal.mark(String(revision), 'done');
  },

  /** The resource's destroy provisioner. Its mark tells the provider not to delete again. */
  async delete(attributes, runner) {
    const object = new ClassicObject(attributes);
    const { revision, journal } = object;
    if (journal.has(revision, 'deleted') || !object.ownedUnlessTainted) return;
    const lifecycle = openLifecycle(object.storedTarget(runner), runner);
    // A skipped delete gets no mark. The provider then reaches the same decision, and unlike a provisioner it can show a warning.
    if (lifecycle.can('delete') && await deleteObject(object, lifecycle, runner)) journal.mark(revision, 'deleted');
  },
};
