import { Lifecycle } from './lifecycle';
import { ObjectRecord, Withheld } from './record';
import { textsIn } from './redact';
import { DiagnosticError } from '../core/diagnostic';
import { dict, Json, JsonObject } from '../core/json';
import { REDACTED } from '../process/redactor';

/* An output that redaction has altered is wrong, so it is withheld from the resources that depend on the object. */

export const SECRET_FIX = 'Have the code leave the secret out of its result. If the match is a coincidence, choose another value for the '
  + 'secret, or pass that value in another way if it is not confidential.';

/** Takes the outputs that redaction has altered out of a record. `before` is what state said. */
export function withoutAltered(object: ObjectRecord, before: Withheld | undefined, { redactions }: Lifecycle): ObjectRecord {
  const marked = Object.entries(allOutputs(object))
    .map(([key, value]) => ({ key, value, texts: [key, ...textsIn(value)].filter((text) => text.includes(REDACTED)) }))
    .filter(({ texts }) => texts.length > 0);
  const given = new Set(marked.length > 0 ? textsIn(object.applied) : []);
  const isIntact = ({ key, value, texts }: typeof marked[number]): boolean => redactions.secretsIn([key, value]).length === 0
    && (before?.intact?.includes(key) || texts.every((text) => redactions.isIntact(text) || given.has(text)));
  const intact = marked.filter(isIntact).map(({ key }) => key);
  const secret = marked.map(({ key }) => key).filter((key) => !intact.includes(key));
  return { ...object, outputs: withoutKeys(object.outputs, secret), withheld: compact({ secret, intact }) };
}

/** `reported` still has the redacted text of an output that is withheld and that read does not give. */
export function allOutputs({ reported, outputs }: ObjectRecord): JsonObject {
  const redacted = Object.entries(reported).filter((entry) => textsIn(entry).some((text) => text.includes(REDACTED)));
  return dict([...redacted, ...Object.entries(outputs)]);
}

/** For a result that has no record, such as that of a data source. */
export function refuseAltered({ name, redactions }: Lifecycle, result: Json): void {
  const secrets = redactions.secretsIn(result);
  if (secrets.length === 0) return;
  throw new DiagnosticError(`${name}: its result holds a secret`, `The result contains the value of ${secrets.join(', ')}. That must stay `
    + `out of state, and without it the result would be wrong. ${SECRET_FIX}`);
}

export function withoutKeys(outputs: JsonObject, keys: readonly string[]): JsonObject {
  return keys.length === 0 ? outputs : dict(Object.entries(outputs).filter(([key]) => !keys.includes(key)));
}

/** Leaves out what is empty, so that most objects store nothing. */
export function compact(withheld: Withheld): Withheld | undefined {
  const entries = Object.entries(withheld).filter(([, value]) => value !== undefined && (value as unknown[]).length !== 0);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
