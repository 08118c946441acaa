import { isDeepStrictEqual } from 'node:util';
import { Attribute, isNested, Schema } from '../../../protocol/schema';
import { Type } from '../../../protocol/value';

/** The differences under which every configuration and state of the original still works. */
export const DIFFERENCES = {
  computed: 'These optional attributes are also marked as computed',
  notComputed: 'These optional attributes are no longer marked as computed',
  nested: 'These attributes of an object type are nested attributes, whose parts may be left out',
  sensitive: 'These attributes are now sensitive, so an output that shows one must be too',
  optional: 'These attributes are no longer required, so check them in `validate`',
  id: 'These IDs can no longer be set. SDKv2 marks every ID as optional; where users really choose it, add a property `id`',
  added: 'These optional arguments and blocks are new',
  lookup: 'These data sources are new, as every resource that has `read` gets one',
  identity: 'An import by identity must give these attributes, which were optional',
  leftOut: 'These are left out, so a configuration that uses one will fail',
} as const;

export interface Difference {
  readonly kind: keyof typeof DIFFERENCES;
  readonly place: string;
}

export interface Findings {
  readonly differences: Difference[];
  /** Each names something that cannot be expressed. */
  readonly faults: string[];
}

/** Compares the schema that the new provider would serve with the original's. */
export function compareSchemas(place: string, old: Schema, made: Schema, findings: Findings): void {
  if ((old.version ?? 0) !== (made.version ?? 0)) findings.faults.push(`${place}: it cannot have the version ${old.version}.`);
  if (old.deprecation !== undefined && made.deprecation === undefined) findings.faults.push(`${place}: it cannot be deprecated.`);
  compareAttributes(place, old.attributes, made.attributes, findings);
}

function compareAttributes(parent: string, olds: Schema['attributes'], mades: Schema['attributes'], findings: Findings): void {
  for (const name of new Set([...Object.keys(olds), ...Object.keys(mades)])) {
    const place = `${parent}.${name}`;
    if (!Object.hasOwn(mades, name)) findings.faults.push(`${place}: an attribute cannot have this name here.`);
    else if (!Object.hasOwn(olds, name)) findings.differences.push({ kind: 'added', place });
    else compareAttribute(place, olds[name], mades[name], name === 'id', findings);
  }
}

function compareAttribute(place: string, old: Attribute, made: Attribute, isId: boolean, findings: Findings): void {
  const note = (kind: Difference['kind']): void => void findings.differences.push({ kind, place });
  const refuse = (cause: string): void => void findings.faults.push(`${place}: ${cause}.`);
  if (old.writeOnly && !made.writeOnly) {
    return refuse('a write-only argument must be a string, number or bool at the top level, with a name that ends in _wo');
  }
  if (isNested(old.type) && isNested(made.type) && old.type.nesting === made.type.nesting && !old.isBlock === !made.isBlock) {
    compareAttributes(place, old.type.attributes, made.type.attributes, findings);
  } else if (isNested(old.type)) {
    return refuse(`${old.isBlock ? 'a block' : 'a nested attribute'} with the nesting "${old.type.nesting}" cannot be expressed here`);
  } else if (!isDeepStrictEqual(plain(old.type), plain(typeOf(made.type)))) {
    return refuse(`the type ${JSON.stringify(old.type)} cannot be expressed here`);
  } else if (isNested(made.type)) {
    note('nested');
  }
  if (old.deprecation !== undefined && made.deprecation === undefined) refuse('it cannot be deprecated');
  if (old.isBlock) {
    const bounds = ({ minItems = 0, maxItems = 0 }: Attribute): string => `from ${minItems} to ${maxItems || 'any number of'} blocks`;
    if (bounds(old) !== bounds(made)) refuse(`it cannot take ${bounds(old)}`);
    return;
  }
  if (!old.sensitive && made.sensitive) note('sensitive');
  if (old.sensitive && !made.sensitive) refuse('it cannot be sensitive');

  const [was, is] = [roleOf(old), roleOf(made)];
  if (was === is) return;
  if (was === 'optional' && is === 'optional and computed') note('computed');
  else if (was === 'optional and computed' && is === 'optional') note('notComputed');
  else if (was === 'required' && made.optional) note('optional');
  else if (isId && was === 'optional and computed' && is === 'computed') note('id');
  else refuse(`it is ${was || 'neither required, optional nor computed'}, and would be ${is}`);
}

function roleOf(attribute: Attribute): string {
  return (['required', 'optional', 'computed'] as const).filter((flag) => attribute[flag]).join(' and ');
}

function typeOf(type: Attribute['type']): Type {
  if (!isNested(type)) return type;
  const object: Type = ['object', Object.fromEntries(Object.entries(type.attributes).map(([name, each]) => [name, typeOf(each.type)]))];
  return type.nesting === 'single' ? object : [type.nesting, object];
}

/** Gives every object the same prototype, for a comparison. */
export function plain(value: unknown): unknown {
  return structuredClone(value);
}
