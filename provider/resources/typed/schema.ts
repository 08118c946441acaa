import { DefinedType } from './definitions';
import { dict, mapValues } from '../../core/json';
import { startsWithKey } from '../../core/paths';
import { blockBodyOf } from '../../schema/blocks';
import { deprecationOf } from '../../schema/deprecation';
import { filterShape, itemShape, keyProperties } from '../../schema/list-shapes';
import { isSecret, ObjectShape, Property, Shape } from '../../schema/shape';
import { Attribute, Nested, Schema } from '../../protocol/schema';
import { Type } from '../../protocol/value';
import { OPTION_ATTRIBUTES } from '../attributes';

type Flags = (property: Property) => Omit<Attribute, 'type' | 'description'>;

/** Every optional attribute is also computed, because its value may come from a default or from an import. */
const SETTABLE: Flags = (property) => {
  if (property.readOnly) return { computed: true };
  return isMandatory(property) ? { required: true } : { optional: true, computed: true };
};

export function resourceSchema(type: DefinedType): Schema {
  const { shape } = type;
  // A secret can come through `write_only` instead.
  const flags: Flags = (property) =>
    property.writeOnly && shape.properties.includes(property) ? SETTABLE({ ...property, required: false }) : SETTABLE(property);
  return {
    ...about(shape),
    attributes: {
      id: { type: 'string', computed: true, description: 'The `id` that create reported, or a generated UUID if it reported none.' },
      ...withSensitive(type, attributesOf(shape, flags, true)),
      write_only: {
        type: 'dynamic',
        optional: true,
        writeOnly: true,
        // Terraform before 1.11 refuses the plan, and would quote the value.
        sensitive: true,
        description: 'Values for writeOnly attributes, by name, that stay out of state. Needs Terraform 1.11.',
      },
      write_only_version: { type: 'string', optional: true, description: 'Change this value to send the values in `write_only` again.' },
      construct: OPTION_ATTRIBUTES.construct,
      memo: { type: 'string', computed: true, sensitive: true, description: 'Internal: the value as the handler last saw it.' },
    },
  };
}

export function dataSourceSchema(type: DefinedType): Schema {
  const { shape } = type;
  const keys = keyProperties(shape);
  const flags: Flags = (property) => ({ optional: !property.readOnly || keys.includes(property), computed: true });
  return {
    ...about(shape),
    attributes: {
      id: { type: 'string', optional: true, computed: true, description: 'The ID of the object to read.' },
      ...withSensitive(type, attributesOf(shape, flags)),
    },
  };
}

export function listResourceSchema(type: DefinedType): Schema {
  const attributes = withSensitive(type, attributesOf(filterShape(type.shape), () => ({ optional: true })));
  return {
    ...about(type.shape),
    attributes: { filter: { type: { nesting: 'single', attributes }, optional: true, description: 'Only the objects that have all of '
      + 'these values are listed.' } },
  };
}

export function listDataSourceSchema(type: DefinedType): Schema {
  const { attributes: { filter } } = listResourceSchema(type);
  const attributes = withSensitive(type, attributesOf(itemShape(type.shape), () => ({ computed: true })));
  return {
    ...about(type.shape),
    attributes: { filter, items: { type: { nesting: 'list', attributes }, computed: true, description: 'The objects, ordered by ID.' } },
  };
}

/** For a block whose attributes only the user sets. */
export function argumentsOf(shape: ObjectShape): Record<string, Attribute> {
  return attributesOf(shape, (property) =>
    (isMandatory(property) && property.shape.keywords.default === undefined ? { required: true } : { optional: true }), true);
}

/** For a block that has read-only attributes too. */
export function argumentsAndResultsOf(shape: ObjectShape): Record<string, Attribute> {
  return attributesOf(shape, SETTABLE, true);
}

/** Terraform cannot tell null from absent, so a property that may be null cannot be required there. */
export function isMandatory({ required, shape }: Property): boolean {
  return required && !shape.nullable;
}

/** A definition's `sensitive` hides every attribute. Its `sensitive_outputs` hides each attribute that a path starts with. */
export function isHidden({ settings }: DefinedType, { name, attribute }: Property): boolean {
  const { sensitive = false, sensitive_outputs: texts = [] } = settings;
  return sensitive || texts.some((text) => startsWithKey(text, name) || startsWithKey(text, attribute));
}

function withSensitive(type: DefinedType, attributes: Record<string, Attribute>): Record<string, Attribute> {
  const hidden = type.shape.properties.filter((property) => isHidden(type, property)).map(({ attribute }) => attribute);
  return mapValues(attributes, (each, name) => (type.settings.sensitive || hidden.includes(name) ? { ...each, sensitive: true } : each));
}

/** A lookup has attributes in the place of blocks, since a block cannot be a result. */
function attributesOf({ properties }: ObjectShape, flags: Flags, hasBlocks = false): Record<string, Attribute> {
  return dict(properties.map((property) => {
    const { shape, readOnly, attribute } = property;
    const type = nestedOf(shape, readOnly ? (): ReturnType<Flags> => ({ computed: true }) : flags, hasBlocks) ?? typeOf(shape);
    const own = flags(property);
    const block = hasBlocks && blockBodyOf(shape) && blockFlags(shape, own.required === true);
    return [attribute, { type, ...about(shape), sensitive: isSecret(shape), ...own, ...block }];
  }));
}

/** An optional list may have no blocks, whatever its `minItems`. Validation checks the bounds that Terraform cannot. */
function blockFlags({ kind, keywords: { minItems, maxItems } }: Shape, isRequired: boolean): Partial<Attribute> {
  if (kind === 'object') return { isBlock: true, minItems: Number(isRequired), maxItems: Number(isRequired) };
  const count = (bound: unknown): number => (Number.isSafeInteger(bound) ? Math.max(bound as number, 0) : 0);
  const [least, most] = [isRequired ? count(minItems) : 0, count(maxItems)];
  return { isBlock: true, minItems: least, maxItems: most < least ? 0 : most };
}

/** Only an object, or one collection of objects, can have attributes with flags of their own. */
function nestedOf(shape: Shape, flags: Flags, hasBlocks: boolean): Nested | undefined {
  if (shape.kind === 'object') return { nesting: 'single', attributes: attributesOf(shape, flags, hasBlocks) };
  if (!('item' in shape) || shape.item.kind !== 'object') return undefined;
  return { nesting: shape.kind, attributes: attributesOf(shape.item, flags, hasBlocks) };
}

export function typeOf(shape: Shape): Type {
  if ('item' in shape) return [shape.kind, typeOf(shape.item)];
  if (shape.kind === 'object') return ['object', dict(shape.properties.map(({ attribute, shape: child }) => [attribute, typeOf(child)]))];
  return ({ string: 'string', json: 'string', number: 'number', boolean: 'bool', dynamic: 'dynamic' } as const)[shape.kind];
}

function about(shape: Shape): Pick<Schema, 'description' | 'deprecation'> {
  const deprecation = deprecationOf(shape.keywords);
  return { description: describe(shape), ...deprecation !== undefined && { deprecation } };
}

function describe({ kind, keywords: { description, title } }: Shape): string {
  return [description ?? title, kind === 'json' && 'A string of JSON: use jsonencode().'].filter(Boolean).join(' ');
}
