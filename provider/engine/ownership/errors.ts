import { MOVED_BLOCK } from '../advice';
import { USE_CURRENT_CODE } from '../stored-code';
import { DiagnosticError, paragraphs, spelled, Text } from '../../core/diagnostic';
import { readLocation } from '../../settings/construct-location';

/** Terraform gives no address with the warning of a delete, so in plain HCL only `id` says which object is meant. */
export function skippedDeleteWarning(name: string, id: string): [summary: string, detail: Text] {
  return [
    `${name}: delete was skipped`,
    spelled(MOVED_BLOCK, (move) => `This run has just written the same real object as "${id}" for another resource, or as this one's `
      + `replacement, and that resource now manages it. To rename a resource without running anything, use ${move}.`),
  ];
}

/** The move between two instances, given their `construct` arguments. Terraform tells a provider no address in plain HCL. */
export function moveToWrite(oldConstruct?: string, newConstruct?: string): string | undefined {
  if (!oldConstruct || !newConstruct) return undefined;
  const [from, to] = [readLocation(oldConstruct), readLocation(newConstruct)];
  if (from.instance === to.instance || from.address.split('.')[0] !== to.address.split('.')[0]) return undefined;
  const quoted = (address: string): string => `'${address.replace(/['\\]/g, '\\$&')}'`;
  const onStack = (moves: string[][]): string => 'on the stack, with all moves in one list:\n\n'
    + `  addOverride('moved', [${moves.map(([start, end]) => `{ from: ${quoted(start)}, to: ${quoted(end)} }`).join(',\n    ')}])`;
  const call = from.instance.slice(from.address.length) === to.instance.slice(to.address.length)
    ? `on the construct ${to.path}:\n\n  moveFromId(${quoted(from.address)})`
    : onStack([[from.instance, to.instance]]);
  const advice = `State has ${from.instance} (${from.path}), which this run was to destroy. If that is the same object, call this ${call}`;
  const [[type, oldName], [, newName]] = [from.address.split('.'), to.address.split('.')];
  if (type !== 'stateful_map' && type !== 'stateful_string') return advice;
  // The `construct` of a map or string has no key, and a move on the stack does not reach its supporting resources.
  const keyed = [type, 'null_resource', 'stateful_receipt'].map((each) => [`${each}.${oldName}`, `${each}.${newName}["KEY"]`]);
  return `${advice}\n\nIf the construct has also gained forEach, fill in the key and call this instead, ${onStack(keyed)}`;
}

export function withMove(error: unknown, move: string | undefined): unknown {
  return move && error instanceof DiagnosticError ? new DiagnosticError(error.summary, paragraphs(error.text, move), error.path) : error;
}

export function createFailedError(name: string, move?: string): DiagnosticError {
  return new DiagnosticError(`${name}: delete was not run`, paragraphs(
    spelled(MOVED_BLOCK, (block) => 'In this run, the create of another resource has failed, perhaps because this object exists. '
      + `Nothing was deleted. If the resource was renamed, use ${block}; otherwise apply again.`),
    move,
  ));
}

export function deleteFailedError(name: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: its object is still to be deleted for another resource`,
    'Create has succeeded, but in this run the delete of the same real object has failed for another resource, which stays in state. '
    + 'The next apply would delete the object, so this resource is tainted, and that apply creates it again. Apply again.',
  );
}

/** A delete that was refused because its object may be another resource's. State remembers it, so that the next apply refuses too. */
export class SharedObjectError extends DiagnosticError {
  /** `selector` is how `STATEFUL_USE_CURRENT_CODE` names the resource. */
  public constructor(name: string, selector: string) {
    super(
      `${name}: its object may be that of another resource`,
      'Another resource, or its own replacement, has an object that cannot be told from this one. Nothing was deleted.\n\n'
      + 'If they are one object, remove this resource with `terraform state rm`. For a create-first replacement that removes both '
      + `instances, so then import the object or apply again. If they are two objects, apply with ${USE_CURRENT_CODE}='${selector}'.`,
    );
  }
}

export function keptByAnotherError(name: string, selector: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: the plan would delete an object that is still in use`,
    `The plan destroys ${selector}, and keeps another instance that reads as the same object. Nothing was changed.\n\n`
    + 'Remove the instance that is to be destroyed with `terraform state rm`. If it is a deposed instance, which a failed create-first '
    + 'replacement leaves, that command removes both, so then import the object or apply again. '
    + 'If an item has left the middle of a list under count, use for_each, or move the instances that follow it. '
    + `If they are two objects, apply with ${USE_CURRENT_CODE}='${selector}'.`,
  );
}

export function noEffectError(name: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: the create that takes its place has had no effect`,
    spelled(MOVED_BLOCK, (move) => 'That create reached this same object and reported success, but read still gives the old value. '
      + 'Nothing was deleted.\n\nRemove the new resource with `terraform state rm`, and import the object. Then make the change without '
      + `create_before_destroy, or with ${move} if it is a rename.`),
  );
}

export function adoptedTwiceError(name: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: the existing object was not adopted`,
    'Another resource has created or adopted the same object, and removing either would delete it. Nothing was changed for '
    + 'this resource. Remove one of the two, or give them values that find different objects.',
  );
}

export function deletedAnothersError(name: string, other: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: its delete has removed the object of ${other}`,
    spelled(MOVED_BLOCK, (move) => 'The two were one object, and read no longer finds it. Apply again to create it. To rename a '
      + `resource, use ${move}. If a replacement always reaches the same object, do not use create_before_destroy.`),
  );
}
