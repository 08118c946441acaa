/** Corrects what an OpenAPI spec says about one property. */
export interface OpenApiOverride {
  /**
   * Whether an update never changes this output, so that its value stays known in the plan.
   * @default - true for an output that repeats the ID, or an input that cannot change
   */
  readonly stable?: boolean;

  /**
   * Whether a change to this property replaces the object. If the property is part of the ID, `false` renames the object in place.
   * @default - true for a part of the ID, and for a property that the update operation does not accept
   */
  readonly replace?: boolean;

  /**
   * Whether Terraform hides the value.
   * @default - true for a write-only property, and for one whose format or name says that it holds a secret
   */
  readonly sensitive?: boolean;

  /**
   * Whether the API never returns this property, so that drift detection skips it. A write-only property is also sensitive.
   * @default - true for a property that appears only in requests
   */
  readonly writeOnly?: boolean;

  /**
   * Whether this property is an output, which cannot be set.
   * @default - true for a property that appears only in responses
   */
  readonly readOnly?: boolean;

  /**
   * Whether the server may choose and change this optional value when it is not set. With `false`, any such change is drift.
   * @default - true for an optional property that the read operation returns
   */
  readonly computed?: boolean;

  /**
   * Whether the order of this list's items matters when values are compared.
   * @default - true, unless the list has `uniqueItems`
   */
  readonly ordered?: boolean;

  /**
   * How the desired and real values are compared: `exact`, `ignore-case`, `unordered`, `json` or `date-time`.
   * @default - the provider learns the server's harmless rewrites of the value, and does not report them as drift
   */
  readonly compare?: string;

  /**
   * The name or path at which the read operation returns this property.
   * @default - its own name
   */
  readonly readAs?: string;

  /**
   * The attribute's name in Terraform. `desired` and output paths keep the property's own name.
   * @default - the property's name in snake case
   */
  readonly attribute?: string;

  /**
   * Whether this property identifies the object, so that it can be used to find the object in the API's list.
   * @default - false
   */
  readonly key?: boolean;

  /**
   * Whether to leave this property out, so that the type has no attribute for it and requests never send it.
   * @default - false
   */
  readonly omit?: boolean;
}
