import { Input, Inputs } from './inputs';
import { mentions, withValue } from './leaves';
import { fits, flagsFor, namesFor, numbersFor, stated, textsFor } from './values';
import { dict, equalJson, isJsonObject, Json, JsonObject, leafTexts, mapValues, Path } from '../../../core/json';
import { fromPlain } from '../../../core/json-plain';
import { EVERY, Step, valueAt } from '../../../core/paths';
import { wordsOf } from '../../../core/spelling';
import { mergeOver } from '../../../engine/outputs';
import { isSchemaObject } from '../../../schema/flatten';
import { Shape } from '../../../schema/shape';

/** In a text of `samples`, this stands for the trial's unique word. */
export const UNIQUE = '{unique}';
/** The choice for an optional input that the server has refused with every value. */
const NEVER = -1;

/** What to send, whatever the trial's unique word is. */
export interface Recipe {
  /** Values that are not invented: the parents, and the author's first sample. */
  readonly given: JsonObject;
  /** The author's second sample. */
  readonly updated?: JsonObject;
  /** Which of its values to try, by an input's path. An optional input is sent only if it is here. */
  readonly choices: Readonly<Record<string, number>>;
  /** The values that other objects on the server have, by property. */
  readonly borrowed: Readonly<Record<string, readonly unknown[]>>;
}

/** The values of one trial. `mark` is its unique word. */
export class Sample {
  public readonly value: JsonObject;
  private readonly given: JsonObject;

  public constructor(public readonly inputs: Inputs, public readonly recipe: Recipe, public readonly mark: string) {
    this.given = replaced(recipe.given, UNIQUE, mark) as JsonObject;
    this.value = mergeOver(this.objectAt('', (input) => inputs.isCreated(input)), this.given);
  }

  /** The inputs that are sent by create or update, and are compared as a whole. */
  public get leaves(): Input[] {
    const isIn = (value: Json | undefined, input: Input): boolean => valueAt(value, input.steps as Path) !== null;
    return this.inputs.all.filter((input) => input.shape.kind !== 'object' && !input.steps.includes(EVERY) && !this.inputs.isAddress(input)
      && (isIn(this.value, input) || isIn(this.recipe.updated, input) || this.recipe.choices[input.path] >= 0));
  }

  /** Whether nothing but a guess says that the input can have its value. */
  public isGuess(input: Input): boolean {
    return !input.required && [this.given, this.recipe.updated].every((value) => valueAt(value, input.steps as Path) === null);
  }

  /** A value to update to. `real` is the one that the object has. */
  public changeOf(input: Input, real: Json): Json | undefined {
    const { mark, recipe: { updated, choices } } = this;
    const [own, wanted] = [this.value, updated].map((value) => valueAt<Json | undefined>(value, input.steps as Path) ?? null);
    if (wanted !== null) return [replaced(wanted, UNIQUE, mark)].find((value) => !equalJson(value, own));
    const renamed = replaced(own, mark, `${mark}z`);
    const mayRename = typeof renamed !== 'string' || fits(input.shape.keywords, renamed);
    // Another name that lacks the unique word could be that of another object.
    const others = this.inputs.naming.includes(input) ? [] : this.valuesOf(input).slice(choices[input.path] ?? 0);
    return [...mayRename ? [renamed] : [], ...others].find((value) => !equalJson(value, own) && !equalJson(value, real));
  }

  /** The recipe for an object that is created with this value. */
  public with(input: Input, value: Json): Recipe {
    return { ...this.recipe, given: withValue(this.recipe.given, input.steps as Path, replaced(value, this.mark, UNIQUE)) };
  }

  /** The inputs that a server's complaint is about: first those whose values it quotes. */
  public blamedBy(complaint: string): Input[] {
    const { all } = this.inputs;
    const isQuoted = (input: Input): boolean => input.shape.kind !== 'object' && this.isSent(input) && !this.isGiven(input)
      && leafTexts(this.chosen(input)).some((text) => text.length > 4 && complaint.includes(text));
    const namesIn = ({ steps }: Input): string[] => steps.filter((step) => typeof step === 'string');
    const named = all.filter((input) => mentions(complaint, namesIn(input))
      || (input.holder !== '' && !this.isBesideId(input) && mentions(complaint, [input.name])
        && this.isSent(this.inputs.at(input.holder)!)));
    return [...new Set([...all.filter(isQuoted), ...named.reverse()])]
      .filter((input) => this.inputs.isCreated(input) && !this.isGiven(input));
  }

  /** What to try after the server has refused this sample: add what it names, or else change that, or else change the rest. */
  public after(complaint: string): Recipe | undefined {
    const { inputs, recipe, recipe: { choices } } = this;
    const choose = (chosen: readonly Input[], choice: number): Recipe =>
      ({ ...recipe, choices: { ...choices, ...Object.fromEntries(chosen.map(({ path }) => [path, choice])) } });
    const isNew = (input: Input): boolean => !this.isSent(input) && choices[input.path] !== NEVER && input !== inputs.id;
    const next = (input: Input): Recipe | undefined => {
      if (!this.isSent(input) || this.isGiven(input)) return undefined;
      const choice = (choices[input.path] ?? 0) + 1;
      if (choice < this.valuesOf(input).length) return choose([input], choice);
      return input.required || input.shape.kind === 'object' || inputs.naming.includes(input) ? undefined : choose([input], NEVER);
    };
    // An error code, such as `PasswordIsRequired`, may have the name in it.
    const blamed = [complaint, wordsOf(complaint).join(' ')].map((text) => this.blamedBy(text)).find(({ length }) => length > 0) ?? [];
    const missing = blamed.filter(isNew);
    if (missing.length > 0) return choose(missing, 0);
    const empty = blamed.filter((input) => equalJson(this.chosen(input), dict()));
    const inner = inputs.optional.concat(inputs.all.filter(({ shape }) => shape.kind === 'map'))
      .find((input) => empty.some(({ path }) => path === input.holder) && isNew(input));
    if (inner) return choose([inner], 0);
    const choice = inputs.all
      .filter((input) => input.holder === '' && input.shape.keywords.enum && inputs.isCreated(input) && isNew(input));
    return blamed.map(next).find(Boolean) ?? (blamed.length > 0
      ? undefined
      : choice.length > 0 ? choose(choice, 0) : [...inputs.naming, ...this.leaves].map(next).find(Boolean));
  }

  private isBesideId({ holder }: Input): boolean {
    return holder === this.inputs.id?.holder;
  }

  private isGiven({ steps, shape }: Input): boolean {
    const outer = steps.includes(EVERY) ? steps.slice(0, steps.indexOf(EVERY)) : steps;
    return (outer !== steps || shape.kind !== 'object') && valueAt(this.given, outer as Path) !== null;
  }

  private isSent(input: Input): boolean {
    const { inputs, recipe: { choices } } = this;
    const isWanted = (path: string): boolean => ['.', '['].some((next) => `${path}.`.startsWith(input.path + next));
    return Object.keys(choices).some((path) => choices[path] >= 0 && isWanted(path)) || inputs.naming.some(({ path }) => isWanted(path))
      || (input.required && (input.holder === '' || this.isSent(inputs.at(input.holder)!)));
  }

  private objectAt(holder: string, takes: (input: Input) => boolean = () => true): JsonObject {
    const sent = this.inputs.all.filter((input) => input.holder === holder && this.isSent(input) && (input.required || takes(input)));
    return dict(sent.map((input) => [input.name, this.chosen(input) ?? null] as const).filter(([, value]) => value !== null));
  }

  private chosen(input: Input): Json | undefined {
    return this.valuesOf(input)[Math.max(this.recipe.choices[input.path] ?? 0, 0)];
  }

  private valuesOf(input: Input): Json[] {
    // Each input has a word of its own, so that a complaint or a read shows which one is meant.
    const own = [...String(this.inputs.all.indexOf(input))].map((digit) => 'abcdefghij'[Number(digit)]).join('');
    return this.valuesAt(input, input.shape, input.steps, `${this.mark}${own}x`);
  }

  private valuesAt(input: Input, shape: Shape, steps: readonly Step[], word: string): Json[] {
    const { inputs, mark } = this;
    const keywords = { ...inputs.keywordsAt(steps), ...shape.keywords, format: inputs.keywordsAt(steps).format };
    if (shape.kind === 'object') return [this.objectAt(input.path)];
    if ('item' in shape) {
      // All maps have the same entry, as one often selects by another.
      const items = this.valuesAt(input, shape.item, [...steps, EVERY], shape.kind === 'map' ? `${mark}m` : word);
      const count = Math.max(Number(shape.keywords.minItems ?? 1), 1);
      const examples = shape.item.kind === 'object' ? [] : stated(keywords).filter((value) => Object.keys(value as object).length > 0);
      const wrapped = items.map((item, at) => (shape.kind === 'map' ? dict([['check', item]]) : items.slice(at, at + count)));
      return [...examples.filter((value) => typeof value === 'object').map(fromPlain), ...wrapped];
    }
    const variant = [shape.keywords.anyOf].flat().find(isSchemaObject) ?? shape.keywords;
    const kind = 'secrets' in shape ? String([variant.type].flat()[0]) : shape.kind;
    if (kind === 'boolean') return flagsFor(keywords).map(fromPlain);
    if (kind === 'number' || kind === 'integer') return numbersFor(keywords, input.name).map(fromPlain);
    if (kind === 'object' || kind === 'array') return [...stated(keywords), kind === 'array' ? [word] : { check: word }].map(fromPlain);
    if (inputs.naming.includes(input)) return namesFor(keywords, input.name, mark).map(fromPlain);
    return textsFor({ ...variant, ...keywords }, input.name, word, this.recipe.borrowed[input.path]).map(fromPlain);
  }
}

function replaced(value: Json, from: string, to: string): Json {
  if (typeof value === 'string') return value.replaceAll(from, to).replaceAll(from.toUpperCase(), to.toUpperCase());
  if (Array.isArray(value)) return value.map((item) => replaced(item, from, to));
  return isJsonObject(value) ? mapValues(value, (item) => replaced(item, from, to)) : value;
}
