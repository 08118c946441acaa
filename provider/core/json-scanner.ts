import { isUtf8 } from 'node:buffer';
import { equalJson, idText, Json } from './json';
import { parseJson } from './json-parse';

/** What the scanner expects next, or is in the middle of. */
type State = 'document' | 'key' | 'colon' | 'value' | 'string' | 'escape' | 'word' | 'separator' | 'stopped';

/** These bound the memory that a scan takes. */
const MAX_TOKEN_UNITS = 64 * 1024;
const MAX_NESTING = 1_000_000;
const MAX_KEYS = 100;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const WORD_CHARACTER = /[\w.+-]/;
const WHITE_SPACE = ' \t\r\n';

/**
 * Picks single values, such as an ID, out of a JSON object that `parseJson` cannot read: one that is too large, too deep, cut off or
 * broken. It takes UTF-8 or UTF-16 in chunks, and keeps only what it is asked for.
 *
 * It continues past errors that leave the structure clear: a bare word such as NaN, a missing value, a trailing comma, or anything inside a
 * string. It stops at any other error, because it could then mistake a nested member for a top-level one.
 */
export class JsonScanner {
  /** The top-level keys so far. */
  public readonly keys = new Set<string>();

  /** By path: a value for each time that the member occurred, which is `undefined` if it was not complete. */
  private readonly found = new Map<string, (Json | undefined)[]>();
  /** The bracket that will close each open object or array. */
  private readonly closers: string[] = [];
  /** The keys of the first two levels. */
  private readonly path: (string | undefined)[] = [];
  private state: State = 'document';
  private encoding?: 'utf-8' | 'utf-16le' | 'utf-16be';
  private carried = Buffer.alloc(0);
  private isKey = false;
  /** The code units of the current key or value, if it is wanted. */
  private token?: number[];
  /** The entry of `found` whose last value is being read, or may yet prove to be incomplete. */
  private unconfirmed?: (Json | undefined)[];
  private sawSpace = false;

  /** Each path has one or two keys. */
  public constructor(paths: readonly (readonly string[])[]) {
    for (const path of paths) this.found.set(JSON.stringify(path), []);
  }

  /** No further input can change the result. */
  public get hasStopped(): boolean {
    return this.state === 'stopped';
  }

  public push(chunk: Buffer): this {
    const bytes = this.carried.length > 0 ? Buffer.concat([this.carried, chunk]) : chunk;
    let offset = 0;
    if (bytes.length >= 2) this.encoding ??= encodingOf(bytes);
    if (this.encoding === 'utf-8') {
      for (; offset < bytes.length && !this.hasStopped; offset++) this.take(bytes[offset]);
    } else if (this.encoding) {
      for (; offset + 1 < bytes.length && !this.hasStopped; offset += 2) {
        this.take(this.encoding === 'utf-16le' ? bytes.readUInt16LE(offset) : bytes.readUInt16BE(offset));
      }
    }
    this.carried = this.hasStopped ? Buffer.alloc(0) : Buffer.from(bytes.subarray(offset));
    return this;
  }

  /** The string or number at one of the paths. A member that is incomplete, or occurs again with another value, gives `undefined`. */
  public valueAt(...path: string[]): Json | undefined {
    const [first, ...others] = this.found.get(JSON.stringify(path)) ?? [];
    return idText(first) !== undefined && others.every((other) => equalJson(first, other)) ? first : undefined;
  }

  private take(unit: number): void {
    if (this.state === 'string' || this.state === 'escape') {
      this.collect(unit);
      if (this.state === 'escape') this.state = 'string';
      else if (unit === BACKSLASH) this.state = 'escape';
      else if (unit === QUOTE) this.endToken();
      return;
    }
    const character = String.fromCharCode(unit);
    if (this.state === 'word') {
      if (WORD_CHARACTER.test(character)) return this.collect(unit);
      this.endToken();
    }
    if (!WHITE_SPACE.includes(character)) {
      this.state = this.stateAfter(character);
    } else if (this.state === 'separator') {
      this.sawSpace = true;
      if (character === '\n') this.unconfirmed = undefined;
    }
  }

  private stateAfter(character: string): State {
    switch (this.state) {
      case 'document':
        if ('\uFEFF\xEF\xBB\xBF'.includes(character)) return 'document';
        return character === '{' ? this.open('}') : 'stopped';
      case 'key':
        if (character !== '"') return character === '}' ? this.separate(character) : 'stopped';
        this.isKey = true;
        this.token = this.closers.length <= 2 ? [QUOTE] : undefined;
        return 'string';
      case 'colon':
        return character === ':' ? 'value' : 'stopped';
      case 'value':
        return this.startValue(character);
      default:
        return this.separate(character);
    }
  }

  private startValue(character: string): State {
    const depth = this.closers.length;
    const wanted = depth <= 2 && this.closers[depth - 1] === '}' ? this.found.get(JSON.stringify(this.path.slice(0, depth))) : undefined;
    wanted?.push(undefined);
    if (character === '{' || character === '[') return this.open(character === '{' ? '}' : ']');
    if (character !== '"' && !WORD_CHARACTER.test(character)) return this.separate(character);
    this.isKey = false;
    this.unconfirmed = wanted;
    this.token = wanted && [character.charCodeAt(0)];
    return character === '"' ? 'string' : 'word';
  }

  private open(closer: string): State {
    if (this.closers.push(closer) > MAX_NESTING) return 'stopped';
    return closer === '}' ? 'key' : 'value';
  }

  /** Takes the character that follows a value. */
  private separate(character: string): State {
    const closer = this.closers.at(-1);
    const isValid = character === ',' || character === closer;
    // In `"id": "a"b"` the value is not "a". In `"id": "a" "b": 1` it is, and only a comma is missing.
    if (!isValid && !(this.sawSpace && character === '"')) this.unconfirmed?.fill(undefined, -1);
    this.unconfirmed = undefined;
    if (!isValid) return 'stopped';
    if (character === ',') return closer === '}' ? 'key' : 'value';
    this.closers.pop();
    return this.closers.length === 0 ? 'document' : 'separator';
  }

  private collect(unit: number): void {
    if (this.token && this.token.push(unit) > MAX_TOKEN_UNITS) this.token = undefined;
  }

  private endToken(): void {
    const value = this.token && this.decode(this.token);
    this.token = undefined;
    this.sawSpace = false;
    this.state = this.isKey ? 'colon' : 'separator';
    const depth = this.closers.length;
    if (!this.isKey) {
      this.unconfirmed?.fill(value, -1);
    } else if (depth <= 2) {
      this.path[depth - 1] = value as string | undefined;
      if (depth === 1 && typeof value === 'string' && this.keys.size < MAX_KEYS) this.keys.add(value);
    }
  }

  private decode(units: number[]): Json | undefined {
    const bytes = this.encoding === 'utf-8' ? Buffer.from(units) : undefined;
    const text = bytes?.toString() ?? units.map((unit) => String.fromCharCode(unit)).join('');
    if (bytes ? !isUtf8(bytes) : /\p{Surrogate}/u.test(text)) return undefined;
    try {
      return parseJson(text);
    } catch {
      return undefined;
    }
  }
}

/** JSON starts with a byte-order mark or an ASCII character, so two bytes are enough to tell. */
function encodingOf([first, second]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** A scanner for the outputs of a command. Ask it for `valueAt('id')`. */
export function idScanner(): JsonScanner {
  return new JsonScanner([['id']]);
}
