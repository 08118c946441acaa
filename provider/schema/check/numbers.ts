import { Decimal } from '../../core/decimal';

/** A keyword's number, however the document held it. */
export function decimalOf(keyword: unknown): Decimal | undefined {
  return typeof keyword === 'object' && !(keyword instanceof Decimal) ? undefined : Decimal.parse(String(keyword));
}

/** Negative, zero or positive, as `left` is less than, equal to or greater than `right`. */
export function compareNumbers(left: Decimal, right: Decimal): number {
  const [first, second] = scaled(left, right);
  return Number(first > second) - Number(first < second);
}

export function isMultiple(value: Decimal, divisor: Decimal): boolean {
  const [first, second] = scaled(value, divisor);
  return first % second === BigInt(0);
}

/** The numbers, multiplied by a power of ten that makes both whole. */
function scaled(left: Decimal, right: Decimal): bigint[] {
  const parts = [left, right].map(({ text }) => text.split('.'));
  const places = Math.max(...parts.map(([, fraction = '']) => fraction.length));
  return parts.map(([whole, fraction = '']) => BigInt(whole + fraction.padEnd(places, '0')));
}
