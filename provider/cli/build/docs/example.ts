import { typeText } from './schema';
import { Subject } from './subjects';
import { Json } from '../../../core/json';
import { fromPlain } from '../../../core/json-plain';
import { isNested } from '../../../protocol/schema';
import type { Schema } from '../../../protocol/schema';
import { isMandatory } from '../../../resources/typed/schema';
import { withExactNumbers } from '../../../schema/exact-numbers';
import { ObjectShape, Shape } from '../../../schema/shape';
import { shownName } from '../../../sdk/runtime/names';
import { literalOf } from './literal';

const FORMATS: Readonly<Record<string, string | undefined>> = {
  'email': 'user@example.com',
  'uri': 'https://example.com',
  'hostname': 'example.com',
  'ipv4': '192.0.2.1',
  'ipv6': '2001:db8::1',
  'uuid': '123e4567-e89b-42d3-a456-426614174000',
  'date': '2030-01-01',
  'date-time': '2030-01-01T00:00:00Z',
};

const block = (head: string, lines: readonly string[]): string =>
  (lines.length === 0 ? `${head}{}` : `${head}{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`);

/** A block with the required arguments. Each secret comes from a variable. */
export function exampleOf({ keyword, name, schema, shape, idForm }: Subject, provider: string): string {
  const variables: string[] = [];

  function bodyOf({ properties }: ObjectShape, attributes: Schema['attributes'], path: readonly string[]): string[] {
    const needed = properties.filter(isMandatory).map((property) => ({ ...property, attribute: shownName(property) }))
      .filter(({ attribute }) => Object.hasOwn(attributes, attribute));
    const width = Math.max(...needed.map(({ attribute }) => (attributes[attribute].isBlock ? 0 : attribute.length)));
    const entries = needed.map(({ attribute, shape: child }) => {
      const { type, sensitive, isBlock = false } = attributes[attribute];
      const [object, within] = ['item' in child ? child.item : child, [...path, attribute]];
      const start = `${attribute.padEnd(width)} = `;
      if (sensitive && !isBlock) {
        variables.push(block(`variable "${within.join('_')}" `, [`type      = ${typeof type === 'string' ? typeText(type) : 'any'}`,
          'sensitive = true']));
        return { isBlock, text: `${start}var.${within.join('_')}` };
      }
      if (!isNested(type) || object.kind !== 'object') {
        return { isBlock, text: start + literalOf(child, sampleOf(child)) };
      }
      const one = block('', bodyOf(object, type.attributes, within));
      const value = { single: one, list: `[${one}]`, set: `[${one}]`, map: block('', [`key = ${one}`]) }[type.nesting];
      return { isBlock, text: isBlock ? `${attribute} ${one}` : start + value };
    });
    return entries.sort((left, right) => Number(left.isBlock) - Number(right.isBlock)).map(({ text }) => text);
  }

  const body = shape ? bodyOf(shape, schema.attributes, []) : idForm && 'id' in schema.attributes ? [`id = "${idForm}"`] : [];
  const lines = keyword === 'list' ? [`provider = ${provider}`] : keyword === 'action' ? [block('config ', body)] : body;
  return [...variables, block(`${keyword} "${name}" ${keyword === 'provider' ? '' : '"example" '}`, lines)].join('\n\n');
}

function sampleOf(shape: Shape): Json {
  const { examples, example, enum: values, const: only, minimum, maximum, format } = withExactNumbers(shape.keywords);
  const given = [examples, [example, only], values].flatMap((list): unknown[] => (Array.isArray(list) ? list : []))
    .find((value) => value !== undefined && value !== null);
  if (given !== undefined) return fromPlain(given);
  if ('item' in shape) return shape.kind === 'map' ? { key: sampleOf(shape.item) } : [sampleOf(shape.item)];
  if (shape.kind === 'number') return fromPlain(Number(minimum) > 1 ? minimum : Number(maximum) < 1 ? maximum : 1);
  if (shape.kind === 'string') return FORMATS[String(format)] ?? 'example';
  return shape.kind === 'boolean' ? true : {};
}
