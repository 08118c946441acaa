import { checkCount } from './scalars';
import { isCertain, isList, isPossible, isSettled, PartialJson, PartialObject, PENDING, read, Visit } from './visit';
import { writeJson } from '../../core/json-write';
import { isSchemaObject } from '../flatten';

/* The keywords for lists and objects. `unevaluated…` comes last, since it depends on all others. */

export function checkList(visit: Visit, list: readonly PartialJson[]): void {
  const { keywords: { items, additionalItems, contains, uniqueItems, unevaluatedItems }, outcome } = visit;
  // Before draft 2020-12, a list in `items` did the work of `prefixItems`.
  const [prefix, others] = isList(items) ? [items, additionalItems] : [read(visit, 'prefixItems', isList) ?? [], items];
  list.forEach((_, index) => visit.demand(index < prefix.length ? prefix[index] : others, index));

  // The pending elements of a set may turn out to be equal, and so to be one.
  const settled = list.filter(isSettled).length;
  checkCount(visit, 'Items', 'elements', uniqueItems ? settled : list.length, list.length);
  if (uniqueItems) checkUnique(visit, list);
  if (contains !== undefined) {
    const matches = list.map((_, index) => visit.test(contains, index));
    matches.forEach((match, index) => isPossible(match) && outcome.evaluated.add(index));
    const [least, most] = [isCertain, isPossible].map((counts) => matches.filter(counts).length);
    checkCount(visit, 'Contains', 'elements that match the schema\'s "contains"', least, most, 1);
    outcome.undecided ||= least < most;
  }
  list.forEach((_, index) => outcome.evaluated.has(index) || visit.demand(unevaluatedItems, index));
}

function checkUnique(visit: Visit, list: readonly PartialJson[]): void {
  const seen = new Map<string, number>();
  for (const [index, item] of list.entries()) {
    if (!isSettled(item)) {
      visit.outcome.undecided = true;
      continue;
    }
    const text = writeJson(item);
    if (seen.has(text)) return visit.refuse('uniqueItems', `Its elements [${seen.get(text)}] and [${index}] are duplicates.`);
    seen.set(text, index);
  }
}

export function checkObject(visit: Visit, object: PartialObject): void {
  const { keywords: { additionalProperties, propertyNames, unevaluatedProperties, required }, outcome } = visit;
  const keys = Object.keys(object);
  const present = keys.filter((key) => object[key] !== PENDING);
  const properties = read(visit, 'properties', isSchemaObject) ?? {};
  const patterns = Object.entries(read(visit, 'patternProperties', isSchemaObject) ?? {})
    .map(([source, schema]) => ({ pattern: visit.pattern('patternProperties', source), schema }));
  // A pattern that cannot be read may describe any key.
  const fallback = patterns.every(({ pattern }) => pattern) ? additionalProperties : true;
  for (const key of keys) {
    const schemas = patterns.filter(({ pattern }) => pattern?.test(key)).map(({ schema }) => schema);
    if (Object.hasOwn(properties, key)) schemas.push(properties[key] ?? true);
    for (const schema of schemas.length > 0 ? schemas : [fallback]) visit.demand(schema, key);
  }

  checkCount(visit, 'Properties', 'properties', present.length, keys.length);
  if (typeof required !== 'boolean') checkRequired(visit, object, 'required', read(visit, 'required', isList) ?? [], 'It is required.');
  checkDependencies(visit, object);
  if (propertyNames !== undefined) {
    const names = present.map((key) => visit.testName(propertyNames, key));
    const [fault] = names.find((name) => !isPossible(name))?.faults ?? [];
    if (fault) visit.refuse('propertyNames', `One of its keys is not allowed. ${fault.message}`);
    outcome.undecided ||= present.length < keys.length || !names.every(isCertain);
  }
  for (const key of keys) if (!outcome.evaluated.has(key)) visit.demand(unevaluatedProperties, key);
}

function checkRequired(visit: Visit, object: PartialObject, keyword: string, names: readonly unknown[], message: string): void {
  for (const name of names.map(String)) {
    // A read-only property is required of what the server gives, and not of what it is sent.
    if (Object.hasOwn(object, name)) visit.outcome.undecided ||= object[name] === PENDING;
    else if (visit.isReadOnly(name)) visit.outcome.undecided = true;
    else visit.refuse(keyword, message, name);
  }
}

function checkDependencies(visit: Visit, object: PartialObject): void {
  for (const keyword of ['dependencies', 'dependentRequired', 'dependentSchemas']) {
    for (const [name, needs] of Object.entries(read(visit, keyword, isSchemaObject) ?? {})) {
      if (!Object.hasOwn(object, name)) continue;
      if (object[name] === PENDING) {
        visit.outcome.undecided = true;
        if (!isList(needs)) visit.test(needs).evaluated.forEach((key) => visit.outcome.evaluated.add(key));
      } else if (isList(needs)) {
        checkRequired(visit, object, keyword, needs, `It is required when "${name}" is set.`);
      } else {
        visit.demand(needs);
      }
    }
  }
}
