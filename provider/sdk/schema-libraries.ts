/* What each schema library must be told, so that its JSON Schema says what its own validation does, or less. */
import { fromPlain } from '../core/json-plain';
import { writeJson } from '../core/json-write';

type Keywords = Record<string, unknown>;

/** Marks an integer that the author's code takes as a `bigint`, however small it is. */
export const BIGINT = 'x-bigint';

const INTEGER = { type: 'integer', [BIGINT]: true };

/** The `libraryOptions` of Standard JSON Schema, by vendor. A rule that JSON Schema cannot hold is left to the library's validation. */
export const LIBRARY_OPTIONS: Readonly<Record<string, Keywords | undefined>> = {
  zod: { unrepresentable: 'any', override: overrideZod },
  valibot: {
    overrideSchema: ({ valibotSchema }: { valibotSchema: { type: string; pipe?: unknown } }) =>
      (valibotSchema.type === 'bigint' && !valibotSchema.pipe ? INTEGER : undefined),
    overrideAction: overrideValibotAction,
  },
  arktype: { fallback: { predicate: ({ base }: { base: Keywords }) => base } },
};

interface ZodNode {
  readonly zodSchema: {
    readonly _zod: {
      readonly def: {
        readonly type: string;
        readonly format?: string;
        readonly defaultValue?: unknown;
        readonly values?: readonly unknown[];
        readonly checks?: readonly { _zod: { def: { pattern?: RegExp } } }[];
      };
    };
  };
  readonly jsonSchema: Keywords & { pattern?: string; allOf?: { pattern?: string }[] };
}

const NOT_JSON = ['date', 'symbol', 'undefined', 'void', 'nan', 'custom', 'function', 'transform', 'map', 'set'];

function overrideZod({ zodSchema: { _zod: { def } }, jsonSchema }: ZodNode): void {
  if (NOT_JSON.includes(def.type)) throw new Error(`${def.type[0].toUpperCase()}${def.type.slice(1)} cannot be represented in JSON Schema`);
  if (def.type === 'bigint') Object.assign(jsonSchema, INTEGER, def.format && { format: def.format });
  if (def.type === 'default' && hasBigint(def.defaultValue)) Object.assign(jsonSchema, exact('default', def.defaultValue));
  if (def.type === 'literal' && hasBigint(def.values)) {
    delete jsonSchema.const;
    Object.assign(jsonSchema, { [BIGINT]: true }, exact('enum', def.values));
  }
  // zod writes `/a/i` as the pattern `a`, which would refuse "A".
  const patterns = (def.checks ?? []).map((check) => check._zod.def.pattern);
  for (const part of [jsonSchema, ...jsonSchema.allOf ?? []]) {
    if (patterns.some((pattern) => pattern && pattern.source === part.pattern && /[imsv]/.test(pattern.flags))) delete part.pattern;
  }
}

function hasBigint(value: unknown): boolean {
  return typeof value === 'bigint' || (typeof value === 'object' && value !== null && Object.values(value).some(hasBigint));
}

/** A keyword in the form that schema/exact-numbers.ts describes. */
function exact(keyword: string, value: unknown): Keywords {
  const text = writeJson(fromPlain(value));
  return { [keyword]: JSON.parse(text), [`x-exact-${keyword}`]: text };
}

interface ValibotAction {
  readonly valibotAction: { readonly type: string };
  readonly jsonSchema: Keywords;
  readonly errors?: readonly string[];
}

/** valibot may write a keyword for an action that it then reports, such as a pattern without its flags, or a bigint as a bound. */
function overrideValibotAction({ valibotAction: { type }, jsonSchema, errors }: ValibotAction): Keywords | undefined {
  return errors && Object.fromEntries(Object.entries(jsonSchema)
    .filter(([keyword, value]) => !hasBigint(value) && !(type === 'regex' && keyword === 'pattern')));
}
