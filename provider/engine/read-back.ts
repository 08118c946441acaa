import { Difference, outsideLists, restored } from './drift/compare';
import { Write } from './drift/detector';
import { erased, unchangedBy } from './drift/ignored-update';
import { keptAt } from './drift/learned';
import { Inspected, Inspector } from './inspector';
import { idIn } from './kinds';
import { ObjectRecord } from './record';
import { notFoundError, untilSettled } from './write-check';
import { DiagnosticError, paragraphs } from '../core/diagnostic';
import { equalJson, Path } from '../core/json';
import { valueAt } from '../core/paths';
import { GONE } from '../handlers/handler';

/** A write to an object that existed before. */
interface Update {
  readonly before: ObjectRecord;
  /** The keys that it was not given, because their real values are hidden. */
  readonly omitted: readonly Path[];
}

/**
 * The read after a create or update. If it fails, the error is reported, and the record is still given so that state keeps the ID.
 * A write that `isTrusted` is read only to settle a new ID.
 */
export async function readBack(
  inspector: Inspector, record: ObjectRecord, event: Write, isTrusted: boolean, update?: Update,
): Promise<ObjectRecord> {
  const { lifecycle, reporter } = inspector;
  if (isTrusted && record.pendingId === undefined) return record;
  try {
    const read = async (): Promise<{ found: Inspected | typeof GONE; unchanged: readonly Difference[] }> => {
      const result = await inspector.read(record, lifecycle.can(event) ? event : undefined);
      const mayBeIgnored = update && !isTrusted && result !== GONE && lifecycle.can(event);
      return { found: result, unchanged: mayBeIgnored ? await unchangedIn(inspector, update, result) : [] };
    };
    const { found, unchanged } = await untilSettled(lifecycle, read, (result) => result.found !== GONE && result.unchanged.length === 0);
    if (found === GONE) throw notFoundError(lifecycle, `after ${event}`, idIn(record.reported));
    const failed = update && failedUpdate(inspector, event, update, found, unchanged);
    if (failed) return failed;
    if (found.drift.length > 0 && !isTrusted) {
      reporter.warn(`${lifecycle.name}: the object still differs after ${event}`, paragraphs(
        inspector.describe(found.drift),
        'The change is recorded, and the next plan reports it as drift.',
        inspector.fixesFor(found),
      ));
    }
    return { ...found, observed: record.applied };
  } catch (error) {
    reporter.fail(error);
    return { ...record, isUnconfirmed: true };
  }
}

async function unchangedIn({ options, detector }: Inspector, { before }: Update, found: Inspected): Promise<readonly Difference[]> {
  const { applied, unarranged: real, drift } = found;
  if (real === undefined) return [];
  if (detector) return unchangedBy(before, applied, real, detector);
  if (options.compare?.(before.observed, real).length === 0 && typeof real === 'string') return drift;
  return drift.filter(({ path, real: value }) => equalJson(valueAt(before.observed, path), value));
}

/** If read shows that the update has failed, reports that, and gives a record that has only the parts which the update did apply. */
function failedUpdate(
  inspector: Inspector, event: Write, { before, omitted }: Update, found: Inspected, unchanged: readonly Difference[],
): ObjectRecord | undefined {
  const { lifecycle: { name }, reporter } = inspector;
  const lost = found.real === undefined ? [] : erased(omitted, found.real);
  if (unchanged.length + lost.length === 0) return undefined;
  if (lost.length > 0) {
    reporter.fail(new DiagnosticError(`${name}: update has erased ${lost.join(', ')}`, 'Read gave it only masked or with a secret '
    + 'in it, so update was not given it, and now read does not give it at all. Set its real value in the configuration.'));
  }
  if (unchanged.length > 0) {
    reporter.fail(new DiagnosticError(`${name}: ${event} had no effect`, paragraphs(
      inspector.describe(unchanged),
      `${event === 'create' ? 'Create' : 'Update'} reported success, but read still gives the previous value.`
      + ' The change stays in the plan.',
      inspector.fixesFor({ ...found, drift: unchanged }, true),
    )));
  }
  const roots = unchanged.map(({ path }) => outsideLists(path));
  const applied = restored(found.applied, before.applied, roots);
  return { ...found, applied, observed: applied, learned: keptAt(roots, before.learned, found.learned), updateFailed: true };
}
