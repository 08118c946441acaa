import { Decimal } from '../../core/decimal';
import { DiagnosticError } from '../../core/diagnostic';

/** Any decimal of this many digits survives a trip through a double. */
const DOUBLE_DIGITS = 15;

/** A double that came from rounding fills its 53 bits, and one widened from a single fills 24. */
const FEW_BITS = 2 ** 20;

/** Terraform sends an integer when it fits 64 bits, a double when that is exact, and otherwise text. */
export function decodeNumber(wire: number | bigint | string): Decimal {
  if (typeof wire === 'bigint' || Number.isSafeInteger(wire)) return Decimal.from(wire as number | bigint);
  const number = Decimal.parse(typeof wire === 'string' ? wire : digitsOf(wire));
  if (!number) throw new DiagnosticError('A number is infinite', 'Only finite numbers can be used here. Look for a division by zero.');
  return number;
}

/** Text keeps every digit, and Terraform compares numbers by their decimal text. */
export function encodeNumber({ text }: Decimal): number | string {
  return /^-?\d{1,9}$/.test(text) ? Number(text) : text;
}

/**
 * A double is either a number that Terraform holds as one, such as 0.1 from another provider, whose text is the shortest
 * that round-trips; or a literal that happens to be exact in binary, such as 2^-30, whose text is every digit.
 * The wire does not say which, so a long number with few bits is taken for a literal.
 */
function digitsOf(double: number): string {
  if (!Number.isFinite(double)) return String(double);
  if (Number.isInteger(double)) return BigInt(double).toString();
  if (Number(double.toPrecision(DOUBLE_DIGITS)) === double) return String(double);

  let mantissa = double;
  let halvings = 0n;
  for (; !Number.isInteger(mantissa); halvings++) mantissa *= 2;
  return Math.abs(mantissa) < FEW_BITS && halvings < 200n ? `${BigInt(mantissa) * 5n ** halvings}e-${halvings}` : String(double);
}
