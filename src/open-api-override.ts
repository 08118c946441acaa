/** Corrects what an OpenAPI spec says of one property. */
export interface OpenApiOverride {
  /**
   * This output stays known during an update.
   * @default - true for one that repeats the ID or a fixed input
   */
  readonly stable?: boolean;

  /**
   * A change replaces the object. `false` on a part of the ID renames the object in place.
   * @default - true for a part of the ID, and for what update does not take
   */
  readonly replace?: boolean;

  /**
   * Terraform hides the value.
   * @default - true for passwords and write-only properties
   */
  readonly sensitive?: boolean;

  /**
   * Read does not give the value back, so it never drifts. It is also sensitive.
   * @default - true for a property that only requests have
   */
  readonly writeOnly?: boolean;

  /**
   * It is an output, and cannot be set.
   * @default - true for a property that only responses have
   */
  readonly readOnly?: boolean;

  /**
   * The order of this list counts.
   * @default - true, unless the list has `uniqueItems`
   */
  readonly ordered?: boolean;

  /**
   * How values are compared: `exact`, `ignore-case`, `unordered`, `json` or `date-time`.
   * @default - harmless rewrites by the server are learned
   */
  readonly compare?: string;

  /**
   * The name or path under which read gives this property.
   * @default - its own name
   */
  readonly readAs?: string;

  /**
   * The object can be found in the list by this property.
   * @default - false
   */
  readonly key?: boolean;

  /**
   * The type has no such attribute, and it is never sent.
   * @default - false
   */
  readonly omit?: boolean;
}
