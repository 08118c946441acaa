import type { Awaitable } from './context';

/*
 * TypeScript does not look for excess keys in what a callback returns. So each method's result is inferred as a type of its own, and is
 * then compared with the schema here.
 */

type KeysOf<T> = T extends unknown ? keyof T : never;

type At<T, Key> = T extends unknown ? T[Key & keyof T] : never;

type Items<T> = T extends readonly (infer Item)[] ? Item : never;

type Objects<T> = T extends readonly unknown[] ? never : T extends object ? T : never;

/** Keys that a result may have, and need not have. */
type Reserved = 'id' | '$clear';

/** A result that has every property misspells none, so it may be an API's object with further keys. */
type StrayKeys<Result, Known> = string extends keyof Result | KeysOf<Known> ? never
  : [Exclude<KeysOf<Known>, keyof Result | Reserved>] extends [never] ? never : Exclude<keyof Result, KeysOf<Known> | Reserved>;

type StrayBelow<Result, Known> = { [Key in keyof Result]-?: Stray<Result[Key], At<Known, Key>> }[keyof Result];

/** The keys of `Result`, at any depth, that `Known` lacks. */
type Stray<Result, Known> = unknown extends Result | Known ? never
  : [Known] extends [never] ? never
      : Result extends readonly (infer Item)[] ? Stray<Item, Items<Known>>
        : Result extends object ? StrayIn<Result, Objects<Known>> : never;

type StrayIn<Result, Known> = [Known] extends [never] ? never : StrayKeys<Result, Known> | StrayBelow<Result, Known>;

/** No method has this property, so the compiler's error shows the keys. */
interface NotInTheSchema<Key> {
  readonly notInTheSchema: Key;
}

type Refusal<Key> = [Key] extends [never] ? unknown : NotInTheSchema<Key>;

/** A method that gives `Result`, which must have no key that `Known` lacks. */
export type Checked<Context, Result, Known> = ((context: Context) => Awaitable<Result>) & NoInfer<Refusal<Stray<Result, Known>>>;
