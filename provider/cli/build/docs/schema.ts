import { literalOf } from './literal';
import { fromPlain } from '../../../core/json-plain';
import { EVERY, parsePath, Step } from '../../../core/paths';
import { defaultOf, withExactNumbers } from '../../../schema/exact-numbers';
import { hasSecrets, isComputed, Property, Shape } from '../../../schema/shape';
import { shownName } from '../../../sdk/runtime/names';
import type { Subject } from './subjects';
import { Attribute, isNested, Nested, Schema } from '../../../protocol/schema';
import type { Type } from '../../../protocol/value';

/** An object's place in a schema. */
interface Place {
  readonly names: readonly string[];
  readonly shape?: Shape;
  /** What remains of each path that forces replacement. An empty one covers all that is here. */
  readonly replacing: readonly (readonly Step[])[];
}

/** The section "Schema" of a page. */
export function schemaMarkdown({ schema: { attributes }, shape, replaceOn = [] }: Pick<Subject, 'schema' | 'shape' | 'replaceOn'>): string {
  const replacing = replaceOn === 'all' ? [[]] : replaceOn.map((text) => parsePath(text) ?? [text]);
  return Object.keys(attributes).length === 0 ? '' : ['## Schema', ...sections(attributes, { names: [], shape, replacing })].join('\n\n');
}

/** The attributes by which an import block's `identity` names an object. */
export function identityMarkdown({ identity = { version: 0, attributes: [{ name: 'id' }] }, attributes }: Schema): string {
  const lines = identity.attributes.filter(({ name }) => Object.hasOwn(attributes, name)).map(({ name, isOptional }) =>
    `- \`${name}\` (\`${typeText(attributes[name].type)}\`${isOptional ? ', optional' : ''}) ${attributes[name].description}`.trimEnd());
  return lines.length === 0 ? '' : `### Identity Schema\n\n${lines.join('\n')}`;
}

function sections(attributes: Schema['attributes'], { names, shape, replacing }: Place): string[] {
  const entries = Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, attribute]) => {
    const property = shape?.kind === 'object' ? shape.properties.find((each) => shownName(each) === name) : undefined;
    const paths = property && !property.readOnly ? inside(replacing, (step) => step === property.name || step === EVERY) : [];
    return { attribute, property, place: { names: [...names, name], shape: property?.shape, replacing: paths } };
  });
  const groups = ['Required', 'Optional', 'Read-Only'].flatMap((group) => {
    const lines = entries.filter(({ attribute }) => groupOf(attribute) === group)
      .map(({ attribute, property, place }) => attributeLine(attribute, property, place));
    return lines.length === 0 ? [] : [names.length === 0 ? `### ${group}` : `${group}:`, lines.join('\n')];
  });
  const nested = entries.flatMap(({ attribute: { type }, place }) => {
    if (!isNested(type)) return [];
    const object = place.shape && 'item' in place.shape
      ? { ...place, shape: place.shape.item, replacing: inside(place.replacing, (step) => step === EVERY) }
      : place;
    return [`<a id="${anchorOf(place)}"></a>\n### Nested Schema for \`${place.names.join('.')}\``, ...sections(type.attributes, object)];
  });
  return [...groups, ...nested];
}

function inside(paths: Place['replacing'], enters: (step: Step) => boolean): Place['replacing'] {
  return paths.filter((path) => path.length === 0 || enters(path[0])).map((path) => path.slice(1));
}

function attributeLine(attribute: Attribute, property: Property | undefined, place: Place): string {
  const { type, description, sensitive, writeOnly, isBlock, deprecation, minItems, maxItems } = attribute;
  const isRepeated = isNested(type) && type.nesting !== 'single';
  const traits = [
    isBlock ? (isRepeated ? `${type.nesting} of blocks` : 'block') : `\`${typeText(type)}\``,
    isRepeated && minItems && `at least ${minItems}`, isRepeated && maxItems && `at most ${maxItems}`,
    sensitive && 'sensitive', writeOnly && 'write-only', deprecation !== undefined && 'deprecated',
  ];
  const forces = place.replacing.some(({ length }) => length === 0)
    ? 'Changing it forces replacement.'
    : place.replacing.length > 0 && !isNested(type) && 'Changing some parts of it forces replacement.';
  const sentences = [
    description, deprecation && `**Deprecated:** ${deprecation}`, ...property ? factsOf(property) : [], forces,
    isNested(type) && `See [its attributes](#${anchorOf(place)}).`,
  ].flatMap((text) => (text ? text.trim() : []));
  const text = sentences.map((each, index) => (index < sentences.length - 1 ? each.replace(/(?<=[\w)])$/, '.') : each)).join(' ');
  return `- \`${place.names.at(-1)}\` (${traits.filter(Boolean).join(', ')}) ${text.replace(/\n(?=.)/g, '\n  ')}`.trimEnd();
}

/** Pages are published, so they show no value of a secret. */
function factsOf(property: Property): (string | false)[] {
  const { shape, readOnly } = property;
  const code = (text: string): string => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
  const single = 'item' in shape ? shape.item : shape;
  const keywords = withExactNumbers(single.keywords);
  const listed: unknown = 'const' in keywords ? [keywords.const] : keywords.enum;
  const values = Array.isArray(listed) && !hasSecrets(shape) ? listed.filter((value) => value !== null) : [];
  const fallback = readOnly ? null : defaultOf(shape.keywords);
  return [
    values.length > 0
    && `${readOnly ? 'Possible' : 'Allowed'} values: ${values.map((value) => code(literalOf(single, fromPlain(value)))).join(', ')}.`,
    fallback !== null && (hasSecrets(shape) ? 'It has a default.' : `Defaults to ${code(literalOf(shape, fallback))}.`),
    isComputed(property) && 'If it is not set, the server chooses it.',
  ];
}

const groupOf = ({ required, optional, minItems }: Attribute): string =>
  (required || minItems ? 'Required' : optional ? 'Optional' : 'Read-Only');
const anchorOf = ({ names }: Place): string => `nested--${names.join('--')}`;
export function typeText(type: Type | Nested): string {
  if (isNested(type)) return type.nesting === 'single' ? 'object' : `${type.nesting}(object)`;
  if (typeof type === 'string') return type === 'dynamic' ? 'any' : type;
  if (type[0] === 'tuple') return `tuple([${type[1].map(typeText).join(', ')}])`;
  if (type[0] !== 'object') return `${type[0]}(${typeText(type[1])})`;
  return `object({ ${Object.entries(type[1]).map(([name, field]) => `${name} = ${typeText(field)}`).join(', ')} })`;
}
