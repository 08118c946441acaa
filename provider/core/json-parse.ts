import { Decimal } from './decimal';
import { dict, Json, JsonObject } from './json';
import { COLOUR_CODE, JsonError, describeCommonMistake, TRUNCATED } from './json-error';
import { formatBytes, MAX_DEPTH, MAX_VALUE_BYTES } from './limits';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const NUMBER_START = /-?(?:\d+(?:\.|(?:\.\d+)?[eE][+-]?))?$/y;
const NUMBER_CHARACTER = /[\d.eE+-]/;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const ESCAPE_START = /\\(?:u[\da-fA-F]{0,3})?$/y;
const VALUE_START = /["[{]|(?:-?\d[\d.eE+-]*|true|false|null)[ \t]*(?:[\r\n]|$)/y;
const LITERALS = [['true', true], ['false', false], ['null', null]] as const;

const TEXT_BEFORE = 'found text where the JSON value should start; a string needs double quotes';
const TEXT_AFTER = 'found text after the JSON value';
const SEVERAL_VALUES = 'found several JSON values where one is expected; put them in an array';
const RAW_CONTROL = 'found a line break or other control character inside a string; escape it, or close the string';
const BAD_ESCAPE = 'found an invalid escape; double each backslash, as in a Windows path';
const BAD_NUMBER = 'found a malformed number, such as one with a leading zero; text such as a date or a version needs double quotes';
const HUGE_NUMBERS = `written out in full, the numbers exceed the limit of ${formatBytes(MAX_VALUE_BYTES)}`;

/**
 * Reads strict JSON. Of duplicate keys, the last wins. Throws `JsonError`. It is written by hand because `JSON.parse` rounds numbers,
 * which would turn a 64-bit ID into another object's, and its errors quote the text, which may hold a secret.
 */
export function parseJson(text: string, maxDepth = MAX_DEPTH): Json {
  return new Parser(text, maxDepth).document();
}

class Parser {
  private offset = 0;
  /** How much longer the numbers have become by having their exponents written out. */
  private growth = 0;

  public constructor(private readonly text: string, private readonly maxDepth: number) {}

  public document(): Json {
    if (this.peek() === undefined) throw new JsonError('the input is empty', 0);
    const value = this.value(0);
    if (this.peek() !== undefined) throw this.unexpected(this.match(VALUE_START) === undefined ? TEXT_AFTER : SEVERAL_VALUES);
    return value;
  }

  private value(depth: number): Json {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '{') return this.object(depth + 1);
    if (first === '[') return this.array(depth + 1);
    if (first === '-' || (first !== undefined && first >= '0' && first <= '9')) return this.number();
    for (const [word, value] of LITERALS) {
      if (!this.text.startsWith(word, this.offset)) continue;
      this.offset += word.length;
      return value;
    }
    if (LITERALS.some(([word]) => word.startsWith(this.text.slice(this.offset)))) throw this.error(TRUNCATED);
    throw this.unexpected(depth === 0 ? TEXT_BEFORE : 'expected a value, but found other text; a string needs double quotes');
  }

  private object(depth: number): JsonObject {
    const object = dict<Json>();
    for (let more = this.open(depth, '}'); more; more = this.next('}')) {
      if (this.peek() !== '"') throw this.unexpected('expected a key in double quotes');
      const key = this.string();
      if (!this.take(':')) throw this.unexpected('expected a colon after the key');
      object[key] = this.value(depth);
    }
    return object;
  }

  private array(depth: number): Json[] {
    const array: Json[] = [];
    for (let more = this.open(depth, ']'); more; more = this.next(']')) array.push(this.value(depth));
    return array;
  }

  /** Steps over the opening bracket, and says whether a member follows. */
  private open(depth: number, close: string): boolean {
    if (depth > this.maxDepth) throw this.error(`the value is nested deeper than the limit of ${this.maxDepth} levels`);
    this.offset++;
    return !this.take(close);
  }

  /** Steps over what ends a member, and says whether another follows. */
  private next(close: string): boolean {
    if (this.take(close)) return false;
    const comma = this.offset;
    if (!this.take(',')) throw this.unexpected(`expected a comma or ${close}`);
    if (this.peek() === close) throw JsonError.at(this.text, comma, 'found a trailing comma, which JSON does not allow');
    return true;
  }

  private string(): string {
    const { text } = this;
    const start = this.offset++;
    let escaped = false;
    for (let code = text.charCodeAt(this.offset); code !== 0x22; code = text.charCodeAt(this.offset)) {
      if (code === 0x5c) {
        this.escape();
        escaped = true;
      } else if (code >= 0x20) {
        this.offset++;
      } else if (this.offset === text.length) {
        throw this.error(TRUNCATED);
      } else {
        throw this.error(code === 0x1b ? COLOUR_CODE : RAW_CONTROL);
      }
    }
    this.offset++;
    return escaped ? JSON.parse(text.slice(start, this.offset)) as string : text.slice(start + 1, this.offset - 1);
  }

  private escape(): void {
    const escape = this.match(ESCAPE);
    if (escape === undefined) {
      throw this.error(this.match(ESCAPE_START) === undefined ? BAD_ESCAPE : TRUNCATED);
    }
    this.offset += escape.length;
  }

  private number(): Decimal {
    const digits = this.match(NUMBER);
    if (digits === undefined || NUMBER_CHARACTER.test(this.text.charAt(this.offset + digits.length))) {
      if (this.match(NUMBER_START) !== undefined) throw this.error(TRUNCATED);
      throw this.unexpected(BAD_NUMBER);
    }
    const number = Decimal.parse(digits);
    if (!number) throw this.error('found a number whose exponent is out of range');
    this.growth += number.text.length - digits.length;
    if (this.growth > MAX_VALUE_BYTES) throw this.error(HUGE_NUMBERS);
    this.offset += digits.length;
    return number;
  }

  /** Skips white space, and gives the character after it. */
  private peek(): string | undefined {
    let character = this.text[this.offset];
    while (character === ' ' || character === '\n' || character === '\r' || character === '\t') character = this.text[++this.offset];
    return character;
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.offset++;
    return true;
  }

  private match(sticky: RegExp): string | undefined {
    sticky.lastIndex = this.offset;
    return sticky.test(this.text) ? this.text.slice(this.offset, sticky.lastIndex) : undefined;
  }

  private unexpected(otherwise: string): JsonError {
    return this.error(describeCommonMistake(this.text, this.offset) ?? otherwise);
  }

  private error(cause: string): JsonError {
    return JsonError.at(this.text, this.offset, cause);
  }
}
