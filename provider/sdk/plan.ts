import type { MethodContext } from './context';

/** A property, or a part of one, such as `disks[0].zone`. */
export type PathIn<Value> = `${keyof Value & string}${'' | `.${string}` | `[${string}`}`;

export interface PlanContext<Desired, Outputs, Client> extends MethodContext<Partial<Desired>, Client> {
  /** The object's ID. It is undefined for a create. */
  readonly id?: string;
  /** The arguments, with their defaults. A part that is not known yet is `undefined`, at any depth. */
  readonly desired: Partial<Desired>;
  /** The arguments as state has them, with any drift that the refresh found. It is undefined for a create. */
  readonly previous?: Desired;
  /** The paths in `desired` that are not known until apply. Terraform plans again when they are. */
  readonly unknown: readonly string[];
  /** The outputs that the object has now. It is empty for a create. */
  readonly outputs: Partial<Outputs>;
}

export interface PlanResult<Outputs> {
  /** The paths at which a change replaces the object. An output in this list replaces it even if nothing has changed. */
  readonly replace?: readonly PathIn<Outputs>[];
  /** The outputs that are known now. The apply must give the same values. One that differs from state plans an update. */
  readonly outputs?: Partial<Outputs>;
  /** The outputs that this update may change, although an update usually keeps them, as it does `id`. */
  readonly unknown?: readonly (keyof Outputs & string)[];
}
