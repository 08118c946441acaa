import { ClassicObject, ClassicRunner } from './object';
import { differencesFrom, readStored } from './observe';
import { providerReads } from './wiring';
import { dict, Json } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { Memo, writeMemo } from '../../engine/memo';
import { isNoObject } from '../../engine/takeover';
import { notFoundError } from '../../engine/write-check';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { knownJson } from '../configured';
import { RefreshFaults } from '../refresh-faults';
import { ProviderContext } from '../runner';

/** The state of a map or string after a refresh. Under a construct, the data source usually does the reading. */
export async function refresh(
  state: Attributes, context: ProviderContext, runner: ClassicRunner, faults: RefreshFaults, call: Call,
): Promise<Attributes | null> {
  const object = new ClassicObject(knownJson(state));
  const { revision, settings, applied, journal, isUnconfirmed } = object;
  // Delete has run, but Terraform has not recorded that.
  if (journal.has(revision, 'deleted')) return null;
  const stored = object.stored(runner);
  const { memo, ...attributes } = settings.construct ? fromJournal(object) : { memo: object.memo };
  const place = memo.place ?? (context.hasUnknownEnvironment ? undefined : stored.place);
  // `drift` is cleared, so that the next plan shows the same drift again.
  const noting = (notes: Memo): Attributes =>
    ({ ...state, ...attributes, drift: dict<Json>(), memo: writeMemo({ ...memo, unconfirmed: isUnconfirmed, ...notes }) });
  const hasDataSource = settings.construct && !providerReads(context) && !isUnconfirmed && !stored.isElsewhere;
  if (!settings.on_read || hasDataSource || context.hasUnknownEnvironment) return noting({ place });

  let seen;
  try {
    seen = await readStored(object, runner);
  } catch (error) {
    faults.hold(noting({}), error, call);
    return noting({});
  }
  const { real } = seen;
  const gone = seen.gone || (isUnconfirmed && real !== undefined && isNoObject(real, applied));
  if (gone) stored.refuseElsewhere('read does not find the object');
  if (gone && isUnconfirmed) {
    faults.hold(noting({}), notFoundError(object.lifecycle(runner), 'since it was written'), call, true);
    return noting({});
  }
  journal.unmark(revision, 'unseen');
  const differs = differencesFrom(applied, { real }, {}).length > 0;
  return noting({ gone, real: differs ? real : undefined, unconfirmed: undefined, place: gone ? memo.place : place });
}

/** What the journal says about the last job, which Terraform recorded before its provisioner ran. */
function fromJournal({ memo, revision, journal, unfinished, applied }: ClassicObject): { memo: Memo; desired?: Json; hash?: string } {
  // A failed delete outlives the receipt, so state must hold the proof that the object is ours.
  if (!memo.owned && journal.finished(revision)) return { memo: { ...memo, owned: true, job: undefined } };
  return unfinished ? { desired: applied, hash: hashOf(applied), memo: { ...memo, job: { ...unfinished, failed: true } } } : { memo };
}
