import { randomUUID } from 'node:crypto';
import { ClassicHandler } from './handler';
import { ClassicObject } from './object';
import { differencesFrom } from './observe';
import { WiredRecord } from './wired';
import { dict, Json } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { Inspected } from '../../engine/inspector';
import { Memo, readMemo, writeMemo } from '../../engine/memo';
import { storeFiles } from '../../handlers/code-files';
import { isKnown } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';
import { knownJson, settingsSoFar } from '../configured';
import { StateCodec } from '../definition';
import { ProviderContext } from '../runner';

/** State holds the desired value. What a refresh has found is in `memo`, and how far a provisioner has got is in the journal. */
export function classicCodec(handler: ClassicHandler, context: ProviderContext): StateCodec {
  return {
    decode: (state) => objectIn(state).record,

    encodeRefreshed(state, { real, applied, place }: Inspected) {
      const { journal, revision } = objectIn(state);
      journal.unmark(revision, 'unseen');
      const differs = differencesFrom(applied, { real }, {}).length > 0;
      return noting(state, { gone: undefined, real: differs ? real : undefined, unconfirmed: undefined, place });
    },

    encodeApplied(planned, record: WiredRecord, prior) {
      const { id, revision = randomUUID(), origin, applied, place, job } = record;
      const before = readMemo(prior?.memo);
      const memo = { owned: origin === 'created', files: storeFiles(settingsSoFar(planned), before.files), place };
      // The plan has kept the revision if only code or options have changed.
      if (isKnown(planned.revision)) {
        return { ...planned, memo: writeMemo({ ...before, ...memo, editedScripts: undefined, unconfirmed: undefined }) };
      }
      const ofCreate = !prior && { tookOver: record.tookOver, unconfirmed: record.isUnconfirmed };
      return { ...planned, id, revision, hash: hashOf(applied), memo: writeMemo({ ...memo, job, ...ofCreate }) };
    },

    encodeFailed: (prior, { isUnconfirmed, job }: WiredRecord) =>
      noting(prior, { unconfirmed: isUnconfirmed, job: job && { ...job, failed: true } }),

    wiring: {
      catchUp(state) {
        const object = objectIn(state);
        if (object.journal.has(object.revision, 'deleted')) return null;
        const { memo, ...attributes } = object.settings.construct ? fromJournal(object) : { memo: object.memo };
        const waits = context.hasUnknownEnvironment || handler.refreshes(object);
        const place = memo.place ?? (waits ? undefined : handler.describe(state).place);
        // `drift` is cleared, so that the next plan shows the same drift again.
        return { ...state, ...attributes, drift: dict<Json>(), memo: writeMemo({ ...memo, unconfirmed: object.isUnconfirmed, place }) };
      },
      encodeGone: (state) => noting(state, { gone: true, real: undefined }),
      // State must say that the object is ours: the receipt was already destroyed, and the next attempt may be on another machine.
      encodeUndeleted: (prior, mayBeShared) => noting(prior, { owned: true, ...mayBeShared && { shared: true } }),
      forget: (prior) => objectIn(prior).journal.clear(),
    },
  };
}

function objectIn(attributes: Attributes): ClassicObject {
  return new ClassicObject(knownJson(attributes));
}

function noting(state: Attributes, notes: Memo): Attributes {
  return { ...state, memo: writeMemo({ ...readMemo(state.memo), ...notes }) };
}

/** What the journal says about the last job, which Terraform recorded before its provisioner ran. */
function fromJournal({ memo, revision, journal, unfinished, applied }: ClassicObject): { memo: Memo; desired?: Json; hash?: string } {
  // A failed delete outlives the receipt, so state must hold the proof that the object is ours.
  if (!memo.owned && journal.finished(revision)) return { memo: { ...memo, owned: true, job: undefined } };
  return unfinished ? { desired: applied, hash: hashOf(applied), memo: { ...memo, job: { ...unfinished, failed: true } } } : { memo };
}
