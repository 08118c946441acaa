import { Decimal } from '../../core/decimal';
import { exactNumber } from '../../core/json-plain';

/** What the JSON and YAML readers give. */
export interface Parsed {
  readonly value: unknown;
  /** The keys that an object has already. `path` has the keys down to each, without array indexes. */
  readonly duplicates: { readonly path: readonly string[]; readonly offset: number }[];
}

/** Returns the double if it represents these digits exactly, and otherwise an exact number. */
export function numberOf(digits: string, double: number): unknown {
  const written = Decimal.parse(digits)?.text;
  return written === undefined || written === Decimal.parse(String(double))?.text ? double : exactNumber(written);
}
