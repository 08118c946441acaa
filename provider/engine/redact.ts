import { Decimal } from '../core/decimal';
import { isJsonObject, Json, record } from '../core/json';
import { Redactor } from '../process/redactor';

/**
 * Makes a handler's result fit for state: no secret in it, and its text normalized as Terraform's is.
 * Text that `known` holds is in state already, and stays whole even if it contains a secret, or it would drift for ever.
 */
export function cleaned(value: Json, redactor: Redactor, known: Json): Json {
  let knownTexts: Set<string> | undefined;
  const clean = (original: string): string => {
    const text = original.normalize();
    const redacted = redactor.text(original);
    if (redacted === original) return text;
    knownTexts ??= new Set(textsIn(known));
    return knownTexts.has(text) ? text : redacted.normalize();
  };
  const visit = (item: Json): Json => {
    if (typeof item === 'string') return clean(item);
    if (item instanceof Decimal) return clean(item.text) === item.text ? item : clean(item.text);
    if (Array.isArray(item)) return item.map(visit);
    return isJsonObject(item) ? record(Object.entries(item).map(([key, child]) => [clean(key), visit(child)])) : item;
  };
  return visit(value);
}

function textsIn(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return isJsonObject(value) ? [...Object.keys(value), ...Object.values(value).flatMap(textsIn)] : [String(value)];
}
