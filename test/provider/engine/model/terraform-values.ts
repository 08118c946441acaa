import { Attributes, equalJson, isAttributes, isKnown, Json, mapValues, Schema, Unknown, unwrap, Value } from './internals';
import { demand } from './log';

/* What Terraform core does with values, and the rules that it holds a provider to. */

const RULE = 'Terraform accepts what the provider returns';

/** Under `all`, the provider is given the prior value of every attribute, except those that only it can set. */
export type IgnoreChanges = 'all' | readonly (readonly string[])[];

/** Every attribute of the schema, and no other, as after a trip over the wire. */
export function complete(schema: Schema, attributes: Attributes): Attributes {
  return mapValues(schema.attributes, (_, name) => unwrap(attributes[name] ?? null));
}

export function isSame(left: Value, right: Value): boolean {
  return isKnown(left) && equalJson(left as Json, right as Json);
}

/** The configuration that the provider plans with: it has the prior value at each ignored path. */
export function withIgnored(schema: Schema, config: Attributes, prior: Attributes, ignored: IgnoreChanges): Attributes {
  if (ignored === 'all') {
    return mapValues(schema.attributes, ({ computed, optional }, name) => (computed && !optional ? null : prior[name]));
  }
  const keep = (value: Value, old: Value, [key, ...rest]: readonly string[]): Value => {
    if (key === undefined) return old;
    return isAttributes(value) && isAttributes(old) && key in old ? { ...value, [key]: keep(value[key], old[key], rest) } : value;
  };
  return ignored.reduce<Value>((value, path) => keep(value, prior, path), config) as Attributes;
}

/** An argument is planned as it is configured, or as it was. Only a computed one that is not set may be anything else. */
export function checkPlan(schema: Schema, config: Attributes, prior: Attributes | null, planned: Attributes): void {
  for (const [name, { computed }] of Object.entries(schema.attributes)) {
    const [wanted, old, value] = [config[name], prior?.[name] ?? null, planned[name]];
    const isValid = wanted === null ? computed || value === null : agrees(wanted, value) || (old !== null && isSame(old, value));
    demand(isValid, RULE, () => `the planned ${name} is ${show(value)}, but the configuration has ${show(wanted)}`);
  }
}

/** The final plan keeps every known value of the first one, and the result keeps those of the final plan. */
export function checkAgreement(planned: Attributes, later: Attributes, what: string): void {
  for (const [name, value] of Object.entries(planned)) {
    demand(agrees(value, later[name]), RULE, () => `${name} was planned as ${show(value)}, but ${what} has ${show(later[name])}`);
  }
}

export function checkKnown(state: Attributes): void {
  demand(isKnown(state), RULE, () => `state has an unknown value: ${show(state)}`);
}

export function checkAction(planned: string, final: string): void {
  demand(planned === final || (planned === 'update' && final === 'none'), RULE, () => `a planned ${planned} became ${final} at apply`);
}

function agrees(planned: Value, later: Value): boolean {
  if (planned instanceof Unknown) return true;
  if (!isAttributes(planned) || !isAttributes(later)) return isSame(planned, later);
  return Object.keys({ ...planned, ...later }).every((key) => key in planned && key in later && agrees(planned[key], later[key]));
}

function show(value: Value): string {
  return JSON.stringify(value, (_, item: unknown) => (item instanceof Unknown ? '(unknown)' : item));
}
