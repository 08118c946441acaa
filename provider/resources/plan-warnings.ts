import { NamedPolicy } from './definition';
import { Json, Path } from '../core/json';
import { valueAt } from '../core/paths';
import { nameOf, outsideLists } from '../engine/drift/compare';
import { Policy } from '../engine/decide';
import { fixForSpelling } from '../engine/drift/advice';
import { ObjectRecord } from '../engine/record';
import { isKnown } from '../protocol/convert';
import { Call } from '../protocol/provider';
import { Value } from '../protocol/value';

export function warnOfPrecaution(name: string, { replaceOn }: Policy, paths: readonly Path[], call: Call): void {
  const names = paths.map((path) => nameOf({ path })).join(', ');
  call.warn(
    `${name} will be replaced, because a value is unknown`,
    `${replaceOn === 'all' ? 'It cannot be updated in place' : `A change of ${names} replaces it`}, `
    + 'and the new value is not known until apply. '
    + 'Terraform must decide now, so the object is deleted and created again even if the value turns out the same. '
    + 'To avoid that, first apply the resources that the value comes from, with -target.',
  );
}

/** No server rewrites have been learned for an imported object yet, so a value that differs only in spelling looks like an edit. */
export function warnOfRespelling(policy: NamedPolicy, object: ObjectRecord, desired: Value, paths: readonly Path[], call: Call): void {
  const { name, detector } = policy;
  if (!detector || object.origin !== 'imported' || !isKnown(desired)) return;
  const lines = new Map(paths.map(outsideLists).flatMap((path) => {
    const cure = fixForSpelling(valueAt(desired as Json, path), valueAt(object.applied, path), path, detector);
    return cure ? [[nameOf({ path }), cure] as const] : [];
  }));
  const text = [...lines].map(([property, cure], index) => [index > 0 && '\n', `${property}:`, cure]);
  if (lines.size > 0) call.warn(`${name} will be replaced, perhaps without need`, text);
}
