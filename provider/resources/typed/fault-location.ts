import { DefinedType } from './definitions';
import { isHidden } from './schema';
import { Path } from '../../core/json';
import { formatPath } from '../../core/paths';
import { isSecret, Property, Shape } from '../../schema/shape';

/** Where a part of the desired value is in the configuration. */
export interface FaultLocation {
  /** The path that Terraform can point at. */
  readonly attribute: Path;
  /** The path for a message, which goes on into sets and dynamic values. */
  readonly name: string;
  /** Undefined inside a dynamic value. */
  readonly shape?: Shape;
  readonly isSecret: boolean;
  /** The path ends with a name that its object has no attribute for. */
  readonly hasNoAttribute: boolean;
}

/** `path` has the schema's names. `isInWriteOnly` says whether a top-level attribute was given in `write_only`. */
export function locateFault(type: DefinedType, path: Path, isInWriteOnly: (attribute: string) => boolean): FaultLocation {
  const steps: (string | number)[] = [];
  let shape: Shape | undefined = type.shape;
  let secret = false;
  let hasNoAttribute = false;
  let addressable = Infinity;
  const hidesKeys = type.settings.sensitive === true
    || type.shape.properties.some((property) => property.name === path[0] && isHidden(type, property));
  for (const step of path) {
    if (shape?.kind === 'object') {
      const property = shape.properties.find(({ name }) => name === step) as Property | undefined;
      hasNoAttribute = property === undefined;
      if (!property) addressable = Math.min(addressable, steps.length);
      else if (steps.length === 0 && isInWriteOnly(property.attribute)) steps.push('write_only');
      steps.push(property?.shownAs ?? property?.attribute ?? step);
      shape = property?.shape;
      secret ||= hidesKeys || (shape !== undefined && isSecret(shape));
    } else {
      if (shape?.kind !== 'list' && shape?.kind !== 'map') addressable = Math.min(addressable, steps.length);
      // A set's elements have no path of their own, and a secret's keys are part of it.
      if (secret) addressable = Math.min(addressable, steps.length);
      else if (shape?.kind !== 'set') steps.push(step);
      shape = shape && 'item' in shape ? shape.item : undefined;
    }
  }
  return { attribute: steps.slice(0, addressable), name: attributeName(type, steps), shape, isSecret: secret, hasNoAttribute };
}

/** A built provider has an attribute `x_wo` for what is `write_only.x` in other types. */
export function attributeName({ isBuilt }: DefinedType, path: Path): string {
  const [first, second, ...rest] = path;
  return formatPath(isBuilt && first === 'write_only' && second !== undefined ? [`${second}_wo`, ...rest] : path);
}
