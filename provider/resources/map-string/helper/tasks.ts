import { JsonObject } from '../../../core/json';
import { writeJson } from '../../../core/json-write';
import { flatDifferences } from '../../../engine/drift/compare';
import { Reporter } from '../../../engine/inspector';
import { openLifecycle } from '../../../engine/open';
import { newRecord } from '../../../engine/record';
import { GONE } from '../../../handlers/handler';
import { HelperTask } from '../../../settings/wiring';
import { Journal } from '../journal';
import { ClassicObject, ClassicRunner } from '../object';
import { ClassicReconciler, JobResult } from '../reconciler';

type Task = (attributes: JsonObject, runner: ClassicRunner) => Promise<string | void>;

/** Each takes attributes of the `stateful_map` or `stateful_string`, and may give text for standard output. */
export const TASKS: Record<Exclude<HelperTask, 'skip'>, Task> = {
  /** The program of `data.external`. */
  async read(attributes, runner) {
    const object = new ClassicObject(attributes);
    const real = await object.lifecycle(runner).read({ desired: object.desired }, true);
    return JSON.stringify({ real: writeJson(real === GONE ? null : real), gone: String(real === GONE) });
  },

  /** The create provisioner of both the resource and its trigger: does the job that the provider has left, unless that is done. */
  async apply(attributes, runner) {
    const object = new ClassicObject(attributes);
    const { id = '', desired, revision, journal, memo: { job } } = object;
    const finished = journal.finished(revision);
    if (!job || finished) return;

    const lifecycle = object.lifecycle(runner);
    journal.mark(revision, 'pending');
    const faults: unknown[] = [];
    const reconciler = new ClassicReconciler(object, lifecycle, runner, reporterOf(runner, faults));
    const { error, isMade, isUnconfirmed } = await reconciler.asJob(job.event, revision, async (write): Promise<JobResult> => {
      // A create that ran on another machine may have made the object, or a part of it.
      const mayExist = job.event === 'create' && finished === undefined && lifecycle.can('read');
      const real = mayExist ? await lifecycle.read({ id, desired }) : GONE;
      if (job.event === 'create' && lifecycle.can('read')) write.saw(real);
      if (real !== GONE && flatDifferences(desired, real, object.settings.ignore_drift).length === 0) {
        write.leaves(reconciler.instanceOf(newRecord(id, 'created', desired)), real);
        return {};
      }
      const isRepair = real !== GONE && lifecycle.can('update');
      return reconciler.runJob(isRepair ? { event: 'update', previous: desired, seen: real } : job, id, revision, write);
    });
    if (isUnconfirmed) journal.mark(revision, 'unseen');
    if (isMade || isUnconfirmed || !error) journal.mark(revision, error ? 'made' : 'done');
    if (error ?? faults[0]) throw error ?? faults[0];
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
    // The provider runs delete itself if it finds no mark. Unlike this process, it has its own `environment`, and it knows the whole run.
    if (!runner.run.isShared || object.stored(runner).isElsewhere) return;
    const lifecycle = openLifecycle(object.storedTarget(runner), runner);
    await new ClassicReconciler(object, lifecycle, runner, reporterOf(runner), true).delete(object.record, object.stored(runner).selector);
  },
};

function reporterOf({ warn }: ClassicRunner, faults: unknown[] = []): Reporter {
  return { warn: (summary, text) => warn?.(summary, text), fail: (fault) => faults.push(fault) };
}
