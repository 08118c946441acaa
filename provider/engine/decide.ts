import { compare, outsideLists } from './drift/compare';
import { wasHeld } from './drift/held';
import { isComparedPartly } from './drift/unset';
import { ObjectRecord } from './record';
import { changedTriggers, TriggerChange, Triggers } from './triggers';
import { Json, Path } from '../core/json';
import { writeJson } from '../core/json-write';
import { selectPaths, valueAt } from '../core/paths';
import { isKnown, toJson } from '../protocol/convert';
import { Unknown, Value } from '../protocol/value';

/**
 * - `none`: refreshed state is as the configuration says. `applied` may differ: the user has followed the drift, or ignores it.
 * - `record`: the object is as the configuration says, but state is not. Apply writes state, and leaves the object alone.
 * - `adopt`: only an ID was imported. Apply reads the object, and updates it if it differs.
 * - `update`: apply runs update.
 * - `replace`: apply deletes the object and creates another.
 */
export type Action = 'none' | 'record' | 'adopt' | 'update' | 'replace';

/** Which changes need a new object. */
export interface Policy {
  /** Paths; or `all`, for an object that has a create but no update. */
  readonly replaceOn: readonly string[] | 'all';
  /** The paths in `replaceOn` that lead into a set. Reordering the items of a set is not a change. */
  readonly unordered?: readonly string[];
  /** Whether the record's outputs come from a read, and so describe the real object. */
  readonly canRead?: boolean;
}

/** What the configuration asks of an object that is in state. */
export interface Wanted {
  /** It may have unknown parts. Dynamic values must have been taken out of their `Typed` wrappers. */
  readonly desired: Value;
  /** Code or options differ from those in state. */
  readonly settingsChanged?: boolean;
  readonly triggers?: Triggers<Value>;
  /** A write-only value must be sent again, because its version has changed. */
  readonly resend?: boolean;
}

export interface Decision {
  readonly action: Action;
  /** The parts of the value that cause the action. */
  readonly paths: readonly Path[];
  /** The triggers that cause it. */
  readonly triggers?: readonly TriggerChange[];
  /** A replacement is planned only because the values at `paths` are unknown until apply. */
  readonly isPrecaution?: boolean;
}

type Prior = Pick<ObjectRecord, 'origin' | 'ownsUnset' | 'applied' | 'observed' | 'outputs' | 'updateFailed' | 'triggers' | 'learned'>;

export const IN_PLACE: Policy = { replaceOn: [] };

export const isUnknown = (value: unknown): boolean => value instanceof Unknown;

/** Decides what to do with an object that is in state. Every resource type plans through this pure function. */
export function decide(prior: Prior, wanted: Wanted, policy: Policy): Decision {
  const { desired, settingsChanged, resend } = wanted;
  if (prior.origin === 'id-only') return { action: 'adopt', paths: [] };

  const { forcing, reached } = replacingChanges(prior, desired, policy);
  if (resend && policy.replaceOn === 'all') return { action: 'replace', paths: forcing };
  const triggers = changedTriggers(prior.triggers, wanted.triggers);
  // Setting triggers for the first time must not replace the object.
  const replacing = policy.replaceOn === 'all' ? triggers.filter(({ how }) => how !== 'first') : [];
  if (forcing.length > 0 || replacing.length > 0) {
    const isPrecaution = forcing.every((path) => isUnknown(valueAt(desired, path, isUnknown)))
      && replacing.every(({ how }) => how === 'unknown');
    return { action: 'replace', paths: forcing, triggers: replacing, isPrecaution };
  }

  const changes = changedPaths(prior.observed, desired, isComparedPartly(prior));
  const done = new Set(reached.map(keyOf));
  const pending = changes.filter((path) => !done.has(keyOf(path)));
  const isTriggered = triggers.length > 0 && policy.replaceOn !== 'all';
  if (pending.length > 0 || prior.updateFailed || resend || isTriggered) return { action: 'update', paths: pending, triggers };
  const isOutdated = settingsChanged || triggers.length > 0 || changes.length > 0;
  return isOutdated ? { action: 'record', paths: changes, triggers } : { action: 'none', paths: [] };
}

/** The edits at the policy's paths. `forcing` ones need a new object. `reached` ones do not, as the real object has the new value. */
function replacingChanges(prior: Prior, desired: Value, policy: Policy): { forcing: Path[]; reached: Path[] } {
  const { applied, observed, outputs, origin } = prior;
  const isPartial = isComparedPartly(prior);
  const at = (value: Value, path: Path): Value => valueAt(value, path, isUnknown);
  const roots = policy.replaceOn === 'all'
    ? [[]]
    : policy.replaceOn.flatMap((text) => {
        const isShuffled = policy.unordered?.includes(text) && [applied, observed].some((value) => sameSelection(value, desired, text));
        return isShuffled ? [] : [applied, desired].flatMap((value) => selectPaths(value, text, isUnknown));
      });
  const leaves = roots.flatMap((root) => changedPaths(at(applied, root), at(desired, root), isPartial, root));
  const edits = [...new Map(leaves.map((path) => [keyOf(path), path])).values()].filter((path) => {
    const absent = [applied, desired].filter((value) => at(value, path) === null).length;
    // Read need not report every property of an imported object, so a value that it lacks is not an edit.
    return absent < (isPartial ? 1 : 2) && !(origin === 'imported' && at(applied, path) === null);
  });
  const isReached = (path: Path): boolean => {
    const value = at(desired, path);
    if (value === null) return at(observed, path) === null;
    return [observed, ...policy.canRead ? [outputs] : []].some((real) => changedPaths(at(real, path), value).length === 0);
  };
  // The configuration may have had a held value for some time, and then it is the object that has changed.
  const mayBeDrift = (path: Path): boolean => policy.replaceOn !== 'all' && isKnown(at(desired, outsideLists(path)))
    && wasHeld(prior, desired as Json, path);
  return { forcing: edits.filter((path) => !isReached(path) && !mayBeDrift(path)), reached: edits.filter(isReached) };
}

/** The innermost paths at which two values differ. An unknown value always differs. With `partial`, only keys of `after` count. */
export function changedPaths(before: Value | undefined, after: Value | undefined, partial = false, path: Path = []): Path[] {
  return compare(after, before, { isWhole: !partial }, path).map((difference) => difference.path);
}

function sameSelection(before: Json, after: Value, text: string): boolean {
  const [left, right] = [before, after].map((value) => selectPaths(value, text, isUnknown).map((path) => valueAt(value, path)));
  const sorted = (values: Value[]): string => values.map((value) => writeJson(toJson(value))).sort().join();
  return isKnown(right) && sorted(left) === sorted(right);
}

function keyOf(path: Path): string {
  return JSON.stringify(path);
}
