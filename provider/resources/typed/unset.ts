import { declaredAt } from './declared';
import { isOpen, ownedPart, ownershipOf } from './ownership';
import { Chooser, completed, settablePart, unchangedPairs, without } from './unset-walks';
import { equalJson, Json } from '../../core/json';
import { isMask, withoutMasks } from '../../core/mask';
import { hasBaseline, isBaseline } from '../../engine/drift/baseline';
import { isEmpty } from '../../engine/drift/rewrites';
import { keepsUnset } from '../../engine/drift/unset';
import { ObjectRecord } from '../../engine/record';
import { Value } from '../../protocol/value';
import { isComputed, isSecret, ObjectShape, Property } from '../../schema/shape';

/*
 * Attributes show some values that no configuration has set, and that a plan leaves alone. These *kept* values are:
 *
 * - the server's choice for an `x-computed` property;
 * - every unset property of an object that `keepsUnset`;
 * - an empty or default value that came with an import or with another provider's state, and an imported secret, until it drifts.
 */

/** What attributes show: the observed value, and the kept ones. `before` is what they have shown so far. */
export function shownValue(shape: ObjectShape, object: ObjectRecord, before: Json = null): Json {
  const keepsAll = object.wasImported === true && keepsUnset(object);
  let shown = object.observed;
  if (keepsAll || ownershipOf(shape).hasComputed) {
    // Another provider may have chosen a value that read does not give.
    if (object.isInferred) shown = without(shape, shown, [], (property, value) => value === null && isComputed(property));
    shown = completed(shape, shown, withoutMasks(settablePart(shape, object.outputs)), (property, _value, _path, isInCollection) =>
      isComputed(property) || (keepsAll && !isInCollection));
  }
  if (keepsUnset(object) || object.origin === 'imported') return shown;
  const isKept = keptIn(shape, object);
  return completed(shape, shown, before, (property, ...rest) => !isComputed(property) && isKept(property, ...rest));
}

/** The reverse of `shownValue`: a value without its kept parts. What `configured` sets is not kept. */
export function withoutKept(shape: ObjectShape, object: ObjectRecord, shown: Json, configured?: Value): Json {
  const applied = object.isInferred || object.origin === 'imported' ? [] : [object.applied];
  const sets = configured === undefined ? applied : [...applied, configured];
  return normalized(shape, shown, without(shape, shown, sets, keptIn(shape, object), object.origin === 'imported' ? isOpen : undefined));
}

/** The observed value, with each of the server's choices that `desired` now sets. The plan has shown their unset parts as removed. */
export function withTakenOver(shape: ObjectShape, object: ObjectRecord, shown: Json, desired: Json): Json {
  if (keepsUnset(object)) return object.observed;
  const isKept = keptIn(shape, object);
  // Attributes show no masks, but an item that sets a masked value is still the same item.
  const masked = completed(shape, shown, settablePart(shape, object.outputs), (_property, value) => isMask(value));
  const configured = withoutMasks(without(shape, masked, [desired], isKept, isOpen, unchangedPairs));
  // The items of a set are found by their content, so they need all that `observed` has.
  const taken = without(shape, shown, [object.observed, configured], isKept, isOpen);
  return completed(shape, object.observed, taken, isComputed);
}

/** For an object that `keepsUnset`: the part of a value that applies have set. */
export function setPart(shape: ObjectShape, shown: Json, applied: Json): Json {
  return normalized(shape, shown, without(shape, shown, [applied], isKeptByAll));
}

const isKeptByAll: Chooser = (property, _value, _path, isInCollection) => isComputed(property) || !isInCollection;

function keptIn(shape: ObjectShape, object: ObjectRecord): Chooser {
  if (keepsUnset(object)) return isKeptByAll;
  return (property, value, path) => {
    if (isComputed(property)) return true;
    if (property.required) return false;
    // Generated configuration cannot hold a secret, and importing with it must not erase one.
    if (object.isInferred) return isBlank(property, value) || (object.origin === 'imported' && isSecret(property.shape));
    return (isBlank(property, value) || (object.ownsUnset === true && isSecret(property.shape)))
      && (isBaseline(object.learned, path, ownedPart(property.shape, value)) || !hasBaseline(object, ownershipOf(shape)));
  };
}

/** Whether a value says no more than leaving the property out would. */
function isBlank({ shape }: Property, value: Json): boolean {
  return isEmpty(value) || (shape.keywords.default === undefined && equalJson(value, declaredAt(shape, []).default));
}

/** The items of a set must be sorted again once they have lost properties. */
function normalized(shape: ObjectShape, whole: Json, part: Json): Json {
  return equalJson(whole, part) ? whole : settablePart(shape, part);
}
