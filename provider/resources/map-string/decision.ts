import { ClassicObject, withoutNulls } from './object';
import { differencesFrom, Observation, readStored } from './observe';
import { Json } from '../../core/json';
import { changedPaths, decide, Policy } from '../../engine/decide';
import { withDifferences } from '../../engine/drift/compare';
import { Runner } from '../../engine/open';
import { ObjectRecord } from '../../engine/record';
import { isKnown } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { Settings } from '../../settings/settings';

/** What a configuration asks of a map or string that is in state, and what is known of the real object. */
interface Proposal {
  readonly desired: Value;
  readonly settings: Settings;
  readonly policy: Policy;
  readonly seen?: Observation;
}

export function policyOf(config: Attributes, settings: Settings): Policy {
  const cannotUpdate = settings.on_create && !settings.on_update;
  return { replaceOn: cannotUpdate || !isKnown(config.replace_on ?? null) ? 'all' : settings.replace_on ?? [] };
}

/** The record to decide by. If the decision depends on what the data source has read, it reads again with the stored options first. */
export async function recordToCompare(object: ClassicObject, proposal: Proposal, runner: Runner): Promise<ObjectRecord> {
  const { desired, settings, policy, seen = {} } = proposal;
  const [withRead, withoutRead] = [seen, {}].map((observation) => recordOf(object, observation, proposal));
  const actionOf = (record: ObjectRecord): string => decide(record, { desired }, policy).action;
  const isEdited = changedPaths(object.applied, desired).length > 0;
  if (!isEdited || !settings.construct || !settings.on_read || actionOf(withRead) === actionOf(withoutRead)) return withRead;

  // A construct's read has run with the new value and options, so what it found may be another object than ours.
  try {
    return recordOf(object, await readStored(object, runner), proposal);
  } catch (error) {
    if (actionOf(withoutRead) === 'replace') throw error;
    return withoutRead;
  }
}

/** The engine's record of a map or string. State never holds the real value, so that comes from the observation. */
function recordOf(object: ClassicObject, { real }: Observation, { desired, settings }: Proposal): ObjectRecord {
  const { applied, revision, memo: { job } } = object;
  const edited = new Set(changedPaths(applied, desired).map(([key]) => key));
  const drifted = new Set(differencesFrom(applied, { real }, settings).map(({ path: [key] }) => key));
  // A key in ignore_drift counts only when read gives it and the user has changed it.
  const found = differencesFrom(applied, { real }, { ...settings, ignore_drift: [] })
    .filter(({ path: [key], real: value }) => drifted.has(key) || (value !== null && edited.has(key)));
  const hasValue = (value: Json): boolean => real !== undefined && differencesFrom(value, { real }, settings).length === 0;
  // Only the machine where an update failed has that in its journal. On another machine, a read that gives the old value shows it.
  const seemsFailed = job?.previous !== undefined && hasValue(job.previous) && object.journal.finished(revision) === undefined;
  return {
    ...object.record,
    observed: typeof desired === 'string' && hasValue(desired) ? desired : withoutNulls(withDifferences(applied, found)),
    updateFailed: object.unfinished !== undefined || seemsFailed,
  };
}
