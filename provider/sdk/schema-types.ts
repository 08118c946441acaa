/* The schemas that definitions take, and the TypeScript types that follow from them. */

export type JsonSchema = Readonly<Record<string, unknown>>;

export interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

interface StandardResult {
  readonly issues?: readonly StandardIssue[] | undefined;
}

/** The part of Standard Schema and Standard JSON Schema (standardschema.dev) that is used. zod 4.2 and later has both. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly vendor: string;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
    readonly validate?: (value: unknown) => StandardResult | Promise<StandardResult>;
    readonly jsonSchema?: {
      readonly input: (options: { readonly target: 'draft-2020-12'; readonly libraryOptions?: Record<string, unknown> }) => JsonSchema;
    };
  };
}

/**
 * A JSON Schema, or a schema from a library such as zod. In a generic function, write `const S extends Schema`, so that a JSON Schema keeps
 * its literal types.
 */
export type Schema = StandardSchema | JsonSchema;

/** The whole value that a schema describes, with its defaults filled in. */
export type ValueOf<S> = S extends StandardSchema<infer Input, infer Output> ? WithDefaults<Input, Output> : FromJson<S, never>;

/**
 * The type of the `desired` value that a method receives. It omits the read-only properties of a JSON Schema, but not those of a library's
 * schema, whose types do not show which properties are read-only.
 */
export type DesiredOf<S> = S extends StandardSchema ? ValueOf<S> : FromJson<S, { readonly readOnly: true }>;

/** The type of the outputs that a method may return: any of the schema's properties, and the ID. */
export type OutputsOf<S> = Flat<{ [K in keyof ValueOf<S> as Exclude<K, 'id'>]?: Reported<ValueOf<S>[K]> | null } & { id?: Id }>;

type Id = string | number | bigint;

type Reported<T> = T extends readonly (infer Item)[] ? readonly Reported<Item>[]
  : T extends object ? { [K in keyof T]?: Reported<T[K]> | null } : T;

type Flat<T> = { [K in keyof T]: T[K] } & {};

/** Methods receive values as they were configured, so this uses the input types. The output type shows which properties have a default. */
type WithDefaults<Input, Output> = [Output] extends [Input] ? Output
  : Input extends readonly (infer Item)[] ? WithDefaults<Item, Output extends readonly (infer Parsed)[] ? Parsed : Item>[]
    : Input extends object ? FilledObject<Input, NonNullable<Output>> : Input;

type FilledObject<Input, Output> = { [K in keyof Input]: WithDefaults<Input[K], K extends keyof Output ? Output[K] : Input[K]> };

/** `Omitted` matches the schemas of the properties to leave out. What the types cannot follow, such as `$ref`, is `unknown`. */
type FromJson<S, Omitted> =
  | (S extends { readonly nullable: true } ? null : never)
  | (S extends { readonly const: infer Value } ? Value
    : S extends { readonly enum: readonly (infer Value)[] } ? Value
      : S extends { readonly type: infer Name } ? Named<Name extends readonly (infer Each)[] ? Each : Name, S, Omitted>
        : S extends { readonly properties: object } ? ObjectFromJson<S, Omitted>
          : S extends { readonly anyOf: readonly (infer Choice)[] } | { readonly oneOf: readonly (infer Choice)[] }
            ? FromJson<Choice, Omitted>
            : string extends keyof S ? Record<string, unknown> : unknown);

type Named<Name, S, Omitted> = Name extends keyof Primitives ? Primitives[Name]
  : Name extends 'array' ? (S extends { readonly items: infer Item } ? FromJson<Item, Omitted> : unknown)[]
    : Name extends 'object' ? ObjectFromJson<S, Omitted>
      : S extends { readonly properties: object } ? ObjectFromJson<S, Omitted> : unknown;

interface Primitives {
  string: string;
  number: number;
  integer: number;
  boolean: boolean;
  null: null;
}

type ObjectFromJson<S, Omitted> = S extends { readonly properties: infer P }
  ? Flat<
    { -readonly [K in keyof P as P[K] extends Omitted ? never : K & Present<S, P>]: FromJson<P[K], Omitted> }
    & { -readonly [K in keyof P as P[K] extends Omitted ? never : Exclude<K, Present<S, P>>]?: FromJson<P[K], Omitted> }
  >
  : Record<string, S extends { readonly additionalProperties: infer Item } ? FromJson<Item, Omitted> : unknown>;

/** The properties that are required or have a default. Without `as const`, `required` is only `string[]`, and so is ignored. */
type Present<S, P> =
  | (S extends { readonly required: readonly (infer Name)[] } ? (string extends Name ? never : Name) : never)
  | { [K in keyof P]: P[K] extends { readonly default: unknown } ? K : never }[keyof P];
