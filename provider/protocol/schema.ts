import { Type } from './value';

export interface Schema {
  readonly version?: number;
  readonly description: string;
  /** It is deprecated, and this is the warning. */
  readonly deprecation?: string;
  readonly attributes: Readonly<Record<string, Attribute>>;
  /** For a resource that has an identity. Default: its `id`. */
  readonly identity?: IdentitySchema;
}

export interface IdentitySchema {
  readonly version: number;
  /** Top-level attributes of primitive types. An import may leave out the optional ones. */
  readonly attributes: readonly { readonly name: string; readonly isOptional?: boolean }[];
}

export interface Attribute {
  readonly type: Type | Nested;
  readonly description: string;
  readonly required?: boolean;
  readonly optional?: boolean;
  readonly computed?: boolean;
  readonly sensitive?: boolean;
  readonly writeOnly?: boolean;
  /** It is deprecated, and this is the warning. */
  readonly deprecation?: string;
  /** For nested objects other than a map, at the top level or in a block: HCL writes them as blocks. With no blocks, its value is null. */
  readonly isBlock?: boolean;
  /** The number of blocks that Terraform allows. */
  readonly minItems?: number;
  readonly maxItems?: number;
}

/** Objects whose attributes have flags of their own. */
export interface Nested {
  readonly nesting: 'single' | 'list' | 'set' | 'map';
  readonly attributes: Readonly<Record<string, Attribute>>;
}

export function isNested(type: Type | Nested): type is Nested {
  return typeof type === 'object' && 'nesting' in type;
}
