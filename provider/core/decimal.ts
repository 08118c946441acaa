const SYNTAX = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;
const PLAIN_INTEGER = /^(?:0|-?[1-9]\d*)$/;

/** Written out in full, `1e999999999` would fill the memory. */
const MAX_EXPONENT = 1000;

/** A number with every digit kept. Equal numbers have equal `text`: plain decimal, with no needless zero. */
export class Decimal {
  /** Reads JSON's number syntax. Gives `undefined` for other text, and for an exponent beyond ±1000. */
  public static parse(text: string): Decimal | undefined {
    if (PLAIN_INTEGER.test(text)) return new Decimal(text);
    const match = SYNTAX.exec(text);
    if (!match) return undefined;
    const [, sign, whole, fraction = '', exponentText = '0'] = match;
    const exponent = Number(exponentText);
    if (Math.abs(exponent) > MAX_EXPONENT) return undefined;

    const point = whole.length + exponent;
    const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0');
    const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
    const after = withoutTrailingZeros(digits.slice(Math.max(0, point)));
    const magnitude = after ? `${before}.${after}` : before;
    return new Decimal(magnitude === '0' ? magnitude : sign + magnitude);
  }

  public static from(value: number | bigint): Decimal {
    const decimal = Decimal.parse(String(value));
    if (!decimal) throw new RangeError(`${value} is not a finite number`);
    return decimal;
  }

  private constructor(public readonly text: string) {}

  public toString(): string {
    return this.text;
  }
}

// /0+$/ takes quadratic time on a long run of zeros that is not at the end.
function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}
