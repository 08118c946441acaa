import { ClassicObject, withoutNulls } from './object';
import { differencesFrom, Observation, readStored } from './observe';
import { Json } from '../../core/json';
import { Settings } from '../../settings/settings';
import { withDifferences } from '../../engine/drift/compare';
import { changedPaths, decide, Decision, Policy } from '../../engine/decide';
import { Runner } from '../../engine/open';
import { newRecord, ObjectRecord } from '../../engine/record';
import { isKnown } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';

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

/** Asks the engine what to do. If the answer depends on what the data source has read, it reads again with the stored options first. */
export async function decideChange(object: ClassicObject, proposal: Proposal, runner: Runner): Promise<Decision> {
  const { desired, settings, policy, seen = {} } = proposal;
  const given = (observation: Observation): Decision => decide(recordOf(object, observation, proposal), { desired }, policy);
  const [withRead, withoutRead] = [given(seen), given({})];
  const isEdited = changedPaths(object.applied, desired).length > 0;
  if (!isEdited || withRead.action === withoutRead.action || !settings.construct || !settings.on_read) return withRead;

  // A construct's read has run with the new value and options, so what it found may be another object than ours.
  try {
    return given(await readStored(object, runner));
  } catch (error) {
    if (withoutRead.action === 'replace') throw error;
    return withoutRead;
  }
}

/** The engine's record of a map or string. State never holds the real value, so that comes from the observation. */
function recordOf(object: ClassicObject, { real }: Observation, { desired, settings }: Proposal): ObjectRecord {
  const { id = '', applied, revision, memo: { job } } = object;
  const edited = new Set(changedPaths(applied, desired).map(([key]) => key));
  const drifted = new Set(differencesFrom(applied, { real }, settings).map(({ path: [key] }) => key));
  // A key in ignore_drift counts only when read gives it and the user has changed it.
  const found = differencesFrom(applied, { real }, { ...settings, ignore_drift: [] })
    .filter(({ path: [key], real: value }) => drifted.has(key) || (value !== null && edited.has(key)));
  const hasValue = (value: Json): boolean => real !== undefined && differencesFrom(value, { real }, settings).length === 0;
  // Only the machine where an update failed has that in its journal. On another machine, a read that gives the old value shows it.
  const seemsFailed = job?.previous !== undefined && hasValue(job.previous) && object.journal.finished(revision) === undefined;
  return {
    ...newRecord(id, 'created', applied),
    observed: typeof desired === 'string' && hasValue(desired) ? desired : withoutNulls(withDifferences(applied, found)),
    updateFailed: object.unfinished !== undefined || seemsFailed,
  };
}
