import { Type } from './value';

export interface Schema {
  readonly version?: number;
  readonly description: string;
  readonly attributes: Readonly<Record<string, Attribute>>;
}

export interface Attribute {
  readonly type: Type | Nested;
  readonly description: string;
  readonly required?: boolean;
  readonly optional?: boolean;
  readonly computed?: boolean;
  readonly sensitive?: boolean;
  readonly writeOnly?: boolean;
  /** For a `single` object at the top level: HCL writes it as a block. Its value is that of an optional attribute. */
  readonly isBlock?: boolean;
}

/** Objects whose attributes have flags of their own. */
export interface Nested {
  readonly nesting: 'single' | 'list' | 'set' | 'map';
  readonly attributes: Readonly<Record<string, Attribute>>;
}
