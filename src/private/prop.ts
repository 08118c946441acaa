import * as path from 'node:path';
import { Construct } from 'constructs';
import { isToken } from './values';
import { MAX_DEPTH, overLimitAdvice } from '../../provider/core/limits';
import { oldSpellingFix } from '../../provider/core/paths';
import { NumberRule } from '../../provider/settings/options';
import { messageOf } from '../../provider/core/diagnostic';

/** For a prop that shapes a resource type's schema, which Terraform loads before it evaluates any expression. */
export const NEEDS_LITERAL = 'holds a token, but it is needed at synth, before Terraform has any values. Give a literal value.';

/** Names one of a construct's props, or a part of one, in errors. Each check returns its value, and accepts tokens and `undefined`. */
export class Prop {
  /** `owner` is the construct's path. Pass it when the props are checked before the construct exists. */
  public constructor(public readonly scope: Construct, private readonly name = '', private readonly owner = scope.node.path) {}

  public at(key: string | number): Prop {
    if (typeof key === 'number') return new Prop(this.scope, `${this.name}[${key}]`, this.owner);
    return new Prop(this.scope, this.name ? `${this.name}.${key}` : key, this.owner);
  }

  public refuse(fault: string): never {
    throw new Error(`${this.owner}: ${this.name ? `${this.name} ` : ''}${fault}`);
  }

  /** Runs `work`, and reports any error from it as a problem with this prop. */
  public attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      return this.refuse(`is not usable. ${messageOf(error).replace('\n\n', ': ')}`);
    }
  }

  public number(value: number | undefined, rule: NumberRule): number | undefined {
    if (value === undefined || isToken(value) || (typeof value === 'number' && rule.holds(value))) return value;
    return this.refuse(`must be ${rule.expectation}, but is ${describe(value)}.`);
  }

  public text<T extends string | undefined>(value: T): T {
    if (value === undefined || isToken(value)) return value;
    if (typeof value !== 'string') this.refuse(`must be a string, but is ${describe(value)}. Convert it with String().`);
    this.wellFormed(value);
    return value.includes('\0') ? this.refuse('holds a NUL character, which no program can be given. Encode the value as base64.') : value;
  }

  public filledText<T extends string | undefined>(value: T): T {
    return this.text(value)?.trim?.() === '' ? this.refuse('is empty. Give it a value, or leave it out.') : value;
  }

  public list<T>(values: T[] | undefined, check: (prop: Prop, value: T) => unknown): T[] | undefined {
    if (values === undefined || isToken(values)) return values;
    if (!Array.isArray(values)) this.refuse(`must be a list, but is ${describe(values)}.`);
    values.forEach((value, index) => check(this.at(index), value ?? this.at(index).refuse('is missing. Give it a value.')));
    return [...values];
  }

  public texts(values: string[] | undefined): string[] | undefined {
    return this.list(values, (prop, value) => prop.text(value));
  }

  /** A list of paths. `respell` gives the current spelling of one that is in an old spelling. */
  public paths(values: string[] | undefined, respell: (text: string) => string | undefined): string[] | undefined {
    return this.list(values, (prop, value) => {
      const current = !isToken(prop.text(value)) && respell(value);
      if (current) prop.refuse(`is ${value}, which is an old spelling. ${oldSpellingFix(current)}`);
    });
  }

  /** The entries of a map that is not a token. */
  public entries<T>(map: Record<string, T>): [string, T][] {
    if (!isPlainObject(map)) this.refuse(`must be a map, but is ${describe(map)}.`);
    return Object.entries(map).filter(([, value]) => value !== undefined);
  }

  /** A path inside the app's directory is made relative, so that state is the same for every checkout. */
  public path<T extends string | undefined>(value: T): T {
    if (this.filledText(value) === undefined || isToken(value) || !path.isAbsolute(value as string)) return value;
    const relative = path.relative(process.cwd(), value as string).split(path.sep);
    return (relative[0] === '..' || path.isAbsolute(relative[0]) ? value : relative.join('/') || '.') as T;
  }

  /** Checks that a value is JSON, within the limits. */
  public json<T>(value: T, maxBytes: number): T {
    const size = this.sizeOf(value, 0);
    return size > maxBytes ? this.refuse(`has at least ${size} bytes; ${overLimitAdvice(maxBytes)}`) : value;
  }

  private sizeOf(value: unknown, depth: number): number {
    if (value === undefined || value === null || typeof value === 'boolean' || typeof value === 'bigint' || isToken(value)) return 0;
    if (typeof value === 'string') return Buffer.byteLength(this.wellFormed(value));
    if (typeof value === 'number') {
      if (!Number.isFinite(value)) this.refuse(`is ${value}, which JSON cannot hold.`);
      if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
        this.refuse(`is about ${value}, an integer that JavaScript cannot hold exactly. Use Fn.tonumber('…'), or a string.`);
      }
      return 1;
    }
    if (!Array.isArray(value) && !isPlainObject(value)) this.refuse(`is ${describe(value)}, which is not JSON. Convert it first.`);
    if (depth >= MAX_DEPTH) this.refuse(`is nested more deeply than the limit of ${MAX_DEPTH} levels, or refers to itself.`);
    const sizes = Array.isArray(value)
      ? value.map((item, index) => this.at(index).sizeOf(item, depth + 1))
      : this.distinctEntries(value as object).map(([key, item]) => this.sizeOf(key, depth) + this.at(key).sizeOf(item, depth + 1));
    return sizes.reduce((sum, size) => sum + size, 0);
  }

  private wellFormed(text: string): string {
    if (/\p{Surrogate}/u.test(text)) this.refuse('holds half of a surrogate pair, which is not text. Encode binary data as base64.');
    return text;
  }

  /** Terraform normalizes Unicode text, so two keys that differ only in how an accent is encoded are the same key. */
  private distinctEntries(map: object): [string, unknown][] {
    const seen = new Set<string>();
    for (const key of Object.keys(map).map((name) => name.normalize())) {
      if (seen.has(key)) this.refuse(`has two keys that Terraform reads as ${JSON.stringify(key)}. Remove one of them.`);
      seen.add(key);
    }
    return Object.entries(map);
  }
}

/** This checks the prototype chain and not `Object` itself, because jest gives each test file a different `Object`. */
function isPlainObject(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Describes a value for an error message. It never includes text, which may be a secret. */
export function describe(value: unknown): string {
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'a list';
  if (typeof value !== 'object') return `a ${typeof value}`;
  return isPlainObject(value) ? 'an object' : `an instance of ${value.constructor.name}`;
}
