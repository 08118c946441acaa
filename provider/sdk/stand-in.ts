/* The options with which a resource matches the schema and the state of another provider, such as the Go provider that it replaces. */

export type TimeoutName = 'create' | 'read' | 'update' | 'delete' | 'default';

export interface StandInSettings {
  /**
   * The properties that make up the resource's identity, where `id` is its ID. Give `[]` for a resource without an identity.
   * Default: `['id']`, if the resource has that attribute.
   */
  readonly identity?: readonly string[];
  /** The version that Terraform records with the identity. Raise it whenever `identity` changes. Default: 0. */
  readonly identityVersion?: number;
  /** Whether the resource has an `id` attribute. Without one, its ID is made of its `identity` or `x-key` properties. Default: true. */
  readonly idAttribute?: boolean;
  /** The arguments of the `timeouts` block. Give `[]` for no block. Default: `create`, `read`, `update` and `delete`. */
  readonly timeouts?: readonly TimeoutName[];
  /** Whether users write `timeouts = { ... }` instead of a block. */
  readonly timeoutsAsAttribute?: boolean;
}

/** An object of another type, as this type describes it. */
export interface Moved<Desired, Outputs> {
  /** It is not needed where the ID is made of properties. */
  readonly id?: string | number | bigint;
  readonly desired: Desired;
  readonly outputs?: Partial<Outputs>;
}

/**
 * How to convert the state of other types, for `moved` blocks. A key is a provider's source and a type, such as
 * `hashicorp/time/time_static`. `state` has the attributes as the state file has them, and `version` is their schema version.
 */
export type MoveFrom<Desired = unknown, Outputs = unknown> = Readonly<Record<
  string,
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Only the author knows the other provider's schema.
  (state: Record<string, any>, source: { readonly version: number }) => Moved<Desired, Outputs> | Promise<Moved<Desired, Outputs>>
>>;
