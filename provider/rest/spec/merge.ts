import { marksOf, saysWriteOnly } from './marks';
import { keysInObject, referenceMembers, respellings } from './read-forms';
import { COMPARE_KEYWORDS } from '../../schema/compare-keywords';
import { EXACT_CONSTRAINTS } from '../../schema/exact-numbers';
import { CONSTRAINTS, flatten, isSchemaObject } from '../../schema/flatten';
import { marksSecret } from '../../schema/secrets';
import { strayKeywords } from '../../schema/stray-keywords';
import { orElse } from '../../core/or-else';
import { formatPath } from '../../core/paths';
import { JsonSchema } from '../../settings/types';

/**
 * The keywords that are copied from the spec. `default` is not one of them: the server applies its own defaults, and specs often state
 * defaults that the server would refuse. It is kept as `x-server-default`, which is never sent.
 */
const KEPT = [...CONSTRAINTS, ...EXACT_CONSTRAINTS, ...COMPARE_KEYWORDS, 'uniqueItems'];
const TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object'];

export interface Members {
  readonly properties: JsonSchema;
  readonly required: readonly string[];
}

interface MergePosition {
  readonly depth: number;
  readonly references: readonly string[];
  /** The value is part of a dynamic one, in which nothing is read under another name. */
  readonly isDynamic?: boolean;
  readonly isItem?: boolean;
}

/** The properties of an object. Where it has variants, those of all of them, and only what each requires. */
export function membersOf(schema: unknown, root: JsonSchema, depth = 0): Members {
  const { keywords } = flatten(schema, root);
  const variants = depth > 2 ? [] : choicesIn(keywords).map((choice) => membersOf(choice, root, depth + 1));
  const offers = new Map<string, unknown[]>();
  for (const [name, offer] of variants.flatMap(({ properties }) => Object.entries(properties))) {
    const others = offers.get(name) ?? [];
    if (!others.some((other) => JSON.stringify(other) === JSON.stringify(offer))) offers.set(name, [...others, offer]);
  }
  return {
    properties: {
      ...Object.fromEntries([...offers].map(([name, anyOf]) => [name, { anyOf }])),
      ...isSchemaObject(keywords.properties) && keywords.properties,
    },
    required: [
      ...Array.isArray(keywords.required) ? keywords.required.filter((name) => typeof name !== 'object').map(String) : [],
      ...variants[0]?.required.filter((name) => variants.every(({ required }) => required.includes(name))) ?? [],
    ],
  };
}

/**
 * Merges the schemas of requests and responses into one plain JSON Schema. Beyond the depth limit, or in a cycle, any value is accepted.
 */
export class Merger {
  public count = 0;

  public constructor(private readonly root: JsonSchema, private readonly maxDepth: number, private readonly maxCount: number) {}

  /** An empty `received` says nothing about what comes back. */
  public properties(
    sent: JsonSchema,
    received: JsonSchema,
    place: MergePosition = { depth: 0, references: [] },
  ): Record<string, JsonSchema> {
    const isDescribed = Object.keys(received).length > 0;
    const twins = new Map([...place.isDynamic ? [] : respellings(sent, received)].filter(([name, twin]) => {
      const [asked, answered] = [sent[name], received[twin]].map((side) => flatten(side, this.root).keywords);
      const isComparable = this.alike(asked, answered) || referenceMembers(asked, answered, this.root).length > 0;
      return isComparable && !asked.writeOnly && !asked.readOnly && !answered.writeOnly && !('x-read-as' in asked);
    }));
    const taken = new Set(twins.values());
    return Object.fromEntries(Object.keys({ ...sent, ...received }).filter((name) => !taken.has(name)).map((name) => {
      const own = (side: JsonSchema, key: string): unknown => (Object.hasOwn(side, key) ? side[key] : undefined);
      const [request, response] = [own(sent, name), own(received, twins.get(name) ?? name)];
      const [asked, answered] = [request, response].map((side) => flatten(side, this.root).keywords);
      if (request === undefined || asked.readOnly === true) {
        return [name, { ...this.value(undefined, response ?? request, place, name), readOnly: true }];
      }
      const isOpen = !place.isDynamic && !('x-read-as' in asked);
      const members = isOpen ? referenceMembers(asked, answered, this.root) : [];
      const inObject = isOpen && response === undefined ? keysInObject(name, asked, received, this.root) : undefined;
      const readAs = twins.has(name) ? [twins.get(name) as string] : inObject;
      // What comes back in any other form cannot be compared with what was sent.
      const returns = response === undefined
        ? !isDescribed || readAs !== undefined
        : answered.writeOnly !== true && (members.length > 0 || this.alike(asked, answered));
      const writeOnly = asked.writeOnly === true || saysWriteOnly(asked) || !(returns || 'x-read-as' in asked);
      const marks = {
        ...writeOnly && { writeOnly },
        ...!writeOnly && readAs && { 'x-read-as': formatPath(readAs) },
        ...!writeOnly && members.length > 0 && { 'x-expands': members },
        ...asked['x-replace'] === true && { 'x-replace': true },
        ...asked['x-computed'] === false && { 'x-computed': false },
      };
      return [name, { ...this.value(request, writeOnly || members.length > 0 ? undefined : response, place, name), ...marks }];
    }));
  }

  private value(request: unknown, response: unknown, outer: MergePosition, name?: string): JsonSchema {
    this.count++;
    const isInput = request !== undefined;
    const { keywords, nullable, references } = flatten(request ?? response, this.root);
    const other = isInput ? flatten(response, this.root).keywords : {};
    const description = keywords.description ?? other.description;
    const notes = { ...typeof description === 'string' && { description }, ...marksOf({ ...other, ...keywords }, name) };
    const type = this.typeOf(keywords);
    const choices = choicesIn(keywords);
    const own = { ...notes, ...isInput && constraintsOf(keywords, nullable), ...type && { type: nullable ? [type, 'null'] : type } };
    if (type !== undefined && type !== 'object' && type !== 'array') return own;
    const isRecursive = references.some((reference) => outer.references.includes(reference));
    if (isRecursive || outer.depth >= this.maxDepth || this.count > this.maxCount) return this.undescribed(keywords, notes);

    const isDynamic = outer.isDynamic === true || Boolean(keywords.properties && keywords.additionalProperties);
    const place = { depth: outer.depth + 1, references: [...outer.references, ...references], isDynamic };
    const inner = { ...place, isItem: true, isDynamic: isDynamic || outer.isItem };
    const child = (key: string): JsonSchema =>
      (isInput ? this.value(keywords[key], other[key], inner) : this.value(undefined, keywords[key], inner));
    if (choices.length > 0) {
      // The variants of real specs overlap, so `oneOf` would refuse good values.
      const anyOf = isInput ? choices.map((choice) => this.value(choice, undefined, place)) : [];
      return isInput && !nullable ? { ...notes, anyOf } : this.undescribed(keywords, notes);
    }
    if (type === 'array') return isSchemaObject(keywords.items) ? { ...own, items: child('items') } : own;
    const { properties, additionalProperties: others, required } = keywords;
    if (!isSchemaObject(properties) || Object.keys(properties).length === 0) {
      return isSchemaObject(others) ? { ...own, additionalProperties: child('additionalProperties') } : own;
    }
    if (!isInput) {
      const outputs = Object.entries(properties).map(([key, schema]) => [key, this.value(undefined, schema, place, key)]);
      return { ...own, properties: Object.fromEntries(outputs) };
    }
    const merged = this.properties(properties, isSchemaObject(other.properties) ? other.properties : {}, place);
    const isNeeded = (key: string): boolean => typeof key !== 'object' && Object.hasOwn(merged, key) && !merged[key].readOnly;
    const needed = Array.isArray(required) ? required.filter(isNeeded) : [];
    return { ...own, properties: merged, required: needed, ...Boolean(others) && { additionalProperties: true } };
  }

  /** A value whose parts get no schema is hidden whole if one of its properties, or of its items' properties, is a secret. */
  private undescribed(keywords: JsonSchema, notes: JsonSchema): JsonSchema {
    const isSecret = ([name, member]: [string, unknown]): boolean => {
      const marks = marksOf(flatten(member, this.root).keywords, name);
      return marksSecret(marks) || strayKeywords(marks).some(({ meant }) => meant === 'x-sensitive');
    };
    const hasSecret = [keywords, keywords.items, keywords.additionalProperties]
      .some((part) => orElse(false, () => Object.entries(membersOf(part, this.root).properties).some(isSecret)));
    return hasSecret ? { ...notes, 'x-sensitive': true } : notes;
  }

  private alike(asked: JsonSchema, answered: JsonSchema, depth = 0): boolean {
    const [left, right] = [asked, answered].map((keywords) => this.typeOf(keywords));
    if (!left || !right) return true;
    if (left !== 'array' || right !== 'array') return left === right || ![left, right].some((type) => /array|object/.test(type));
    return (
      depth > this.maxDepth || this.alike(flatten(asked.items, this.root).keywords, flatten(answered.items, this.root).keywords, depth + 1)
    );
  }

  private typeOf(keywords: JsonSchema): string | undefined {
    const { type, properties, additionalProperties, items } = keywords;
    // Swagger 2 has no way to give a value two types, so it calls this one a string.
    if (keywords.format === 'int-or-string') return undefined;
    if (type !== undefined) return TYPES.find((known) => known === type);
    if (properties ?? additionalProperties) return 'object';
    if (items) return 'array';
    const types = new Set(choicesIn(keywords).map((choice) => flatten(choice, this.root).keywords.type));
    return types.size === 1 ? TYPES.find((known) => types.has(known)) : undefined;
  }
}

/** Choices that only say which properties are required are the server's to check. */
function choicesIn({ oneOf, anyOf }: JsonSchema): JsonSchema[] {
  return [oneOf, anyOf].flat().filter(isSchemaObject).filter((choice) => Object.keys(choice).some((keyword) => keyword !== 'required'));
}

function constraintsOf(keywords: JsonSchema, nullable: boolean): JsonSchema {
  const kept = Object.fromEntries(Object.entries(keywords).filter(([keyword]) => KEPT.includes(keyword)));
  if (keywords.default !== undefined) kept['x-server-default'] = keywords.default;
  for (const [flag, bound] of [['exclusiveMinimum', 'minimum'], ['exclusiveMaximum', 'maximum']]) {
    if (kept[flag] === true && bound in kept) kept[flag] = kept[bound];
    else if (typeof kept[flag] === 'boolean') delete kept[flag];
  }
  if (Array.isArray(kept.enum)) {
    // YAML reads an unquoted 1 or true as no string.
    const values = kept.enum.map((value: unknown) => (keywords.type === 'string' && typeof value !== 'object' ? String(value) : value));
    kept.enum = nullable ? [...new Set([...values, null])] : values;
  }
  return kept;
}
