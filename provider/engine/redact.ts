import { Decimal } from '../core/decimal';
import { isJsonObject, Json, Path, record } from '../core/json';
import { Redactor } from '../process/redactor';

/** Is called for each part of a result that redaction has changed, with the names of the secrets that the part held. */
type OnRedaction = (path: Path, secrets: readonly string[]) => void;

/**
 * Prepares a handler's result for state: redacts secrets, and normalises text as Terraform does. A string that is also in `known`
 * is not redacted. State has it already, and a redacted copy would look like drift in every plan.
 */
export function fitForState(value: Json, redactor: Redactor, known: Json, onRedaction: OnRedaction): Json {
  let knownTexts: Set<string> | undefined;
  const clean = (original: string, pathFor: (cleaned: string) => Path): string => {
    const text = original.normalize();
    const { shown, secrets } = redactor.output(original);
    if (secrets.length === 0) return text;
    knownTexts ??= new Set(textsIn(known).map((item) => item.normalize()));
    if (knownTexts.has(text)) return text;
    onRedaction(pathFor(shown), secrets);
    return shown.normalize();
  };
  const visit = (item: Json, path: Path): Json => {
    if (typeof item === 'string') return clean(item, () => path);
    if (item instanceof Decimal) {
      const text = clean(item.text, () => path);
      return text === item.text ? item : text;
    }
    if (Array.isArray(item)) return item.map((child, index) => visit(child, [...path, index]));
    if (!isJsonObject(item)) return item;
    return record(Object.entries(item).map(([original, child]) => {
      const key = clean(original, (cleaned) => [...path, cleaned]);
      return [key, visit(child, [...path, key])];
    }));
  };
  return visit(value, []);
}

function textsIn(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return isJsonObject(value) ? [...Object.keys(value), ...Object.values(value).flatMap(textsIn)] : [String(value)];
}
