import { Decimal } from '../core/decimal';

/** A Terraform type, in the JSON form that the protocol uses. */
export type Type =
  | 'string' | 'number' | 'bool' | 'dynamic'
  | readonly ['list' | 'set' | 'map', Type]
  | readonly ['tuple', readonly Type[]]
  | readonly ['object', Readonly<Record<string, Type>>];

/** A value that is not known until apply. It keeps Terraform's bytes, so that its refinements survive a round trip. */
export class Unknown {
  public constructor(public readonly extension?: { readonly type: number; readonly data: Uint8Array }) {}
}

export const UNKNOWN = new Unknown();

/** A value with its type, for a place where the schema says `dynamic`. A null or unknown value with no type is not wrapped. */
export class Typed {
  public constructor(public readonly type: Type, public readonly value: Value) {}
}

/** Lists, sets and tuples are arrays; maps and objects have no prototype. So every `Json` is a `Value`. */
export type Value = null | boolean | string | Decimal | Unknown | Typed | Value[] | Attributes;

export interface Attributes {
  [name: string]: Value;
}
