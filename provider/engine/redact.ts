import { partsOf, Text } from '../core/diagnostic';
import { Decimal } from '../core/decimal';
import { dict, isJsonObject, Json } from '../core/json';
import { REDACTED, Redactor } from '../process/redactor';

export { REDACTED };

const MAX_ENCODED = 200;
/** A shorter text is in too many outputs by chance. */
const SHORTEST_REPEATED = 3;

/** Prepares the results of one lifecycle for state, and remembers which of their texts it has altered. */
export class Redactions {
  /** The names of the secrets that each altered text held. */
  private readonly altered = new Map<string, readonly string[]>();
  /** The texts that contained "(secret)" as the handler gave them. */
  private readonly intact = new Set<string>();

  public constructor(private readonly redactor: Redactor) {}

  /**
   * Redacts secrets, and normalises text as Terraform does. A string that is also in `known` is not redacted. State has it already, and a
   * redacted copy would look like drift in every plan.
   */
  public fitForState(value: Json, known: Json): Json {
    let knownTexts: Set<string> | undefined;
    const clean = (original: string): string => {
      const text = original.normalize();
      const { shown, secrets } = this.redactor.output(original);
      if (secrets.length === 0 && !text.includes(REDACTED)) return text;
      knownTexts ??= new Set(textsIn(known).map((item) => item.normalize()));
      if (knownTexts.has(text)) return text;
      if (secrets.length === 0) this.intact.add(text);
      else this.altered.set(shown.normalize(), secrets);
      return shown.normalize();
    };
    const visit = (item: Json): Json => {
      if (typeof item === 'string') return clean(item);
      if (item instanceof Decimal) {
        const text = clean(item.text);
        return text === item.text ? item : text;
      }
      if (Array.isArray(item)) return item.map(visit);
      return isJsonObject(item) ? dict(Object.entries(item).map(([key, child]) => [clean(key), visit(child)])) : item;
    };
    return visit(value);
  }

  /** The names of the secrets that were taken out of this part of a result. */
  public secretsIn(value: Json): string[] {
    return this.altered.size === 0 ? [] : [...new Set(textsIn(value).flatMap((text) => this.altered.get(text) ?? []))];
  }

  /** Whether a text that contains "(secret)" came that way from the handler. */
  public isIntact(text: string): boolean {
    return this.intact.has(text);
  }
}

/** The text of a diagnostic, with `hide` applied to whatever it says to any reader. */
export function redacted(text: Text, hide: (text: string) => string): Text {
  return partsOf(text).map((part) => (typeof part === 'string' ? hide(part) : { ...part, say: (reader) => hide(part.say(reader)) }));
}

/** Every key and value, as text. */
export function textsIn(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return isJsonObject(value) ? [...Object.keys(value), ...Object.values(value).flatMap(textsIn)] : [String(value)];
}

/**
 * Makes a test of whether an output's texts contain one of the `sensitive` ones, in any form that redaction knows. Encoding a text in every
 * way is slow, so among very many, one is encoded only if its first word is in the output.
 */
export function finderOf(sensitive: readonly string[]): (texts: readonly string[]) => boolean {
  const all = new Set(sensitive.filter((text) => text.length >= SHORTEST_REPEATED));
  const redactor = new Redactor();
  return (texts) => {
    if (texts.some((text) => all.has(text))) return true;
    const output = texts.join('\n');
    for (const text of all) {
      const mayFit = text.trim().length <= output.length;
      if (mayFit && (all.size <= MAX_ENCODED || output.includes(/[\w.-]+/.exec(text)?.[0] ?? ''))) redactor.add(text);
    }
    return redactor.output(output).secrets.length > 0;
  };
}
