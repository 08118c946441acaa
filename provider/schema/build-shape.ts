import { checkBlocks, refuseBlock } from './blocks';
import { checkCompareKeywords } from './compare-keywords';
import { checkDefaults } from './defaults';
import { complete } from './dynamic-values';
import { checkEvolution } from './evolution';
import { flatten, isSchemaObject } from './flatten';
import { attributeNames, badName, chosenNames } from './names';
import { SecretFinder } from './secrets';
import { Common, ObjectShape, Shape } from './shape';
import { refuseStrayKeywords, schemaWalker } from './stray-keywords';
import { DiagnosticError } from '../core/diagnostic';
import { JsonSchema } from '../settings/types';

/** Real specs link every type to every other, so a tree of all of it would have millions of attributes. */
const MAX_PROPERTIES = 2000;
const DEPTHS = [12, 6, 4, 3, 2, 1];

interface Nesting {
  readonly depth: number;
  readonly inCollection: boolean;
  readonly references: readonly string[];
  /** The nearest property that holds the value. */
  readonly property?: string;
  /** The value is the body of a block. */
  readonly isBody?: boolean;
}

/**
 * A top-level `id` that is read-only is the resource's own `id`, and so not among the properties. `free` has the reserved names that
 * `x-attribute` may ask for, because the caller gives them out itself.
 */
export function shapeOf(root: JsonSchema, free: readonly string[] = []): ObjectShape {
  return objectShapeOf(root, true, free);
}

/** For a block that is no resource, so that `id` is a property like any other. No attribute name is reserved. */
export function blockShapeOf(root: JsonSchema): ObjectShape {
  return objectShapeOf(root, false);
}

/** For a value of any type, such as the argument of a function. */
export function valueShapeOf(root: JsonSchema): Shape {
  const shape = new Builder(root, DEPTHS[0], new SecretFinder(root)).shape(root, { depth: 0, inCollection: false, references: ['#'] });
  checkDefaults(shape);
  return shape;
}

function objectShapeOf(root: JsonSchema, isResource: boolean, free: readonly string[] = []): ObjectShape {
  const { keywords, references } = flatten(root, root);
  if (!isSchemaObject(keywords.properties) || (keywords.type ?? 'object') !== 'object') {
    throw new DiagnosticError(
      'The schema describes no object',
      'It needs `type: object` and `properties`. To manage any other kind of value, make it a property of an object.',
    );
  }
  refuseStrayKeywords(keywords, undefined);
  const secrets = new SecretFinder(root);
  for (const maxDepth of DEPTHS) {
    const builder = new Builder(root, maxDepth, secrets);
    const place = { depth: 0, inCollection: false, references: ['#', ...references] };
    const shape = builder.object({ keywords, nullable: false }, place, isResource, free);
    if (builder.count > MAX_PROPERTIES && maxDepth > 1) continue;
    builder.checkNames();
    checkBlocks(shape);
    checkDefaults(shape);
    checkEvolution(shape);
    return shape;
  }
  throw new RangeError('The last depth is 1.');
}

class Builder {
  public count = 0;

  private readonly checkWithin: ReturnType<typeof schemaWalker>;
  /** Each property and its `x-attribute`, within dynamic values and outside them. A recursive schema has a property in both. */
  private readonly namesWithin: [string, unknown][] = [];
  private readonly namesOutside: [string, unknown][] = [];

  public constructor(private readonly root: JsonSchema, private readonly maxDepth: number, private readonly secrets: SecretFinder) {
    this.checkWithin = schemaWalker(root, (keywords, property) => {
      refuseStrayKeywords(keywords, property);
      refuseBlock(keywords, property);
      for (const [name, schema] of Object.entries(isSchemaObject(keywords.properties) ? keywords.properties : {})) {
        if (isSchemaObject(schema) && 'x-attribute' in schema) this.namesWithin.push([name, schema['x-attribute']]);
      }
    });
  }

  /** Refuses an `x-attribute` that has named no attribute. */
  public checkNames(): void {
    const stray = this.namesWithin.find(([name, chosen]) => !this.namesOutside.some((it) => it[0] === name && it[1] === chosen));
    if (stray) throw badName(...stray, 'It is inside a dynamic value, whose keys keep the names of the schema.', 'Remove x-attribute.');
  }

  public object(common: Common, place: Nesting, isTopLevel = false, free: readonly string[] = []): ObjectShape {
    const { properties, required } = common.keywords;
    const shapes = Object.entries(properties as JsonSchema)
      .map(([name, schema]) => ({ name, shape: this.shape(schema, { ...place, depth: place.depth + 1, property: name, isBody: false }) }))
      .filter(({ name, shape }) => !(isTopLevel && name === 'id' && shape.keywords.readOnly === true));
    this.namesOutside.push(...chosenNames(shapes));
    const chosen = new Map([...chosenNames(shapes)].filter(([, attribute]) => !free.includes(attribute)));
    const attributes = attributeNames(shapes.map(({ name }) => name), isTopLevel, place.isBody, chosen);
    this.count += shapes.length;
    return {
      ...common,
      kind: 'object',
      properties: shapes.map(({ name, shape }) => {
        const { readOnly, writeOnly, default: fallback, 'x-replace': replace } = shape.keywords;
        return {
          name,
          attribute: attributes.get(name) as string,
          shape,
          required: Array.isArray(required) && required.includes(name) && readOnly !== true && fallback === undefined,
          readOnly: readOnly === true,
          writeOnly: writeOnly === true,
          replace: replace === true,
        };
      }),
    };
  }

  public shape(schema: unknown, outer: Nesting): Shape {
    const { keywords, nullable, references } = flatten(schema, this.root);
    checkCompareKeywords(keywords);
    refuseStrayKeywords(keywords, outer.property);
    const common = { keywords, nullable };
    const opaque = (): Shape => {
      this.checkWithin(schema, outer.property);
      const [kind, secrets] = [outer.inCollection ? 'json' : 'dynamic', this.secrets.within(keywords)] as const;
      return { ...common, kind, secrets, complete: (value) => complete(this.root, keywords, value) };
    };
    const type = typeOf(keywords);
    if (type === 'string' || type === 'number' || type === 'boolean') return { ...common, kind: type };

    const isRecursive = references.some((reference) => outer.references.includes(reference));
    if (isRecursive || outer.depth >= this.maxDepth || this.count > MAX_PROPERTIES || hasChoices(keywords)) return opaque();
    const isBody = outer.isBody === true || keywords['x-block'] === true;
    const place = { ...outer, references: [...outer.references, ...references], isBody };
    const { properties, additionalProperties: others, patternProperties, items, prefixItems, uniqueItems } = keywords;
    const collection = (kind: 'list' | 'set' | 'map', of: unknown): Shape => {
      const item = this.shape(of, { ...place, depth: place.depth + 1, inCollection: true });
      // A list of anything reads better as one dynamic value than as a list of JSON strings.
      if (item.kind === 'json') return opaque();
      // Under two collections in a row, Terraform has no optional, computed or sensitive attributes.
      return 'item' in item && item.item.kind === 'object' ? opaque() : { ...common, kind, item };
    };
    const isSet = uniqueItems === true && keywords['x-ordered'] !== true;
    if (type === 'array' && isSchemaObject(items) && !prefixItems) return collection(isSet ? 'set' : 'list', items);
    if (type !== 'object' || patternProperties) return opaque();
    if (isSchemaObject(properties) && (isBody || Object.keys(properties).length > 0)) {
      return others ? opaque() : this.object(common, place);
    }
    return isSchemaObject(others) ? collection('map', others) : opaque();
  }
}

/** Choices that only say which properties are required leave the type as it is. */
function hasChoices({ oneOf, anyOf }: JsonSchema): boolean {
  const choices = [oneOf, anyOf].flatMap((list): unknown[] => (Array.isArray(list) ? list : []));
  return choices.some((choice) => !isSchemaObject(choice) || Object.keys(choice).some((keyword) => keyword !== 'required'));
}

function typeOf(keywords: JsonSchema): unknown {
  const { type, properties, additionalProperties, items, enum: values = 'const' in keywords ? [keywords.const] : undefined } = keywords;
  if (type !== undefined) return type === 'integer' ? 'number' : type;
  if (properties || isSchemaObject(additionalProperties)) return 'object';
  if (items) return 'array';
  const types = new Set(Array.isArray(values) ? values.filter((value) => value !== null).map((value) => typeof value) : []);
  return types.size === 1 && !types.has('object') ? [...types][0] : undefined;
}
