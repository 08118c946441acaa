import { digestOfCode, summaryOf } from './code-summary';
import { ObjectRecord } from './record';
import { readLocation } from '../core/construct-location';
import { DiagnosticError } from '../core/diagnostic';
import { equalJson, Json, JsonObject, record } from '../core/json';
import { hashOf } from '../core/json-write';
import { selectPaths, valueAt } from '../core/paths';
import { Settings } from '../core/settings';

/*
 * Two resource instances can stand for one real object: the old and the new name of a construct that is renamed without a
 * move, or an object and its create-first replacement. Deleting the old instance would then remove what the new one has made.
 */

/** What is known about which real object an instance stands for, before its create has reported an ID. */
export interface Identity {
  /** Digests of its code, its options and its `replaceOn` values. Instances that share none are different objects. */
  readonly groups: readonly string[];
  /** Without `replaceOn`, the digest of all of `desired`. It counts only when create reports no ID. */
  readonly value: string;
  /** Finds the place of an object that is identified by its place, such as a file. Two such objects are compared by place alone. */
  findPlace?(): Promise<string>;
}

export function identityOf(settings: Settings, desired: Json): Identity {
  const { construct, handler, on_delete: remove = handler } = settings;
  const keyValues = replaceOnValues(settings, desired);
  // An edit of its code does not make a resource's replacement another object. Plain HCL tells a provider no address, so
  // there, instances that would be deleted in the same way count as one resource.
  const resource = construct
    ? [readLocation(construct).instance, summaryOf(settings, [])]
    : summaryOf({ ...settings, on_create: undefined, on_read: undefined, on_update: undefined, on_delete: remove }, ['on_delete']);
  return {
    groups: [digestOfCode(settings), resource].map((code) => hashOf([code, record(keyValues)])),
    // Paths that match nothing identify nothing.
    value: keyValues.length > 0 ? '' : hashOf(desired),
  };
}

/** Each path in `replaceOn` that has a value, with that value. */
export function replaceOnValues({ replace_on: paths = [] }: Settings, desired: Json): [path: string, value: Json][] {
  return paths.flatMap((text) => selectPaths(desired, text))
    .map((path): [string, Json] => [JSON.stringify(path), valueAt(desired, path)]).filter(([, value]) => value !== null);
}

/** For instances that share a group: whether the one in state is the object that a create has just reported. */
export function isSameObject(old: ObjectRecord, made: ObjectRecord, reportedId: boolean, sameValue: boolean): boolean {
  return reportedId ? old.id === made.id : sameValue && equalJson(ownOutputs(old), ownOutputs(made));
}

/** The outputs without those that repeat the applied value, because a typed resource does not store those. */
function ownOutputs({ reported, applied }: ObjectRecord): JsonObject {
  return record(Object.entries(reported).filter(([key, value]) => !equalJson(value, valueAt(applied, [key]))));
}

/** Terraform gives no address with the warning of a delete, so in plain HCL only `id` says which object is meant. */
export function skippedDeleteWarning(name: string, id: string): [summary: string, detail: string] {
  return [
    `${name}: delete was skipped`,
    `This run has just created the same real object as "${id}" for another resource, or as this one's replacement, so delete would have `
    + 'removed the new object. To rename a resource without running anything, use a moved block (in CDKTF, moveFromId).',
  ];
}

export function sameObjectCreateFailedError(name: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: delete was not run`,
    'In this run, the create of another resource with the same code, options and values has failed, perhaps because this object '
    + 'exists. Nothing was deleted. If the resource was renamed, use a moved block (in CDKTF, moveFromId); otherwise apply again.',
  );
}

export function sameObjectDeleteFailedError(name: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: its object is still to be deleted for another resource`,
    'Create has succeeded, but in this run the delete of the same real object has failed for another resource, which stays in state. '
    + 'The next apply would delete the object, so this resource is tainted, and that apply creates it again. Apply again.',
  );
}
