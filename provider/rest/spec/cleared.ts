import { Draft } from './draft';
import { marksOf } from './marks';
import { membersOf } from './merge';
import { formatPath } from '../../core/paths';
import { flatten } from '../../schema/flatten';
import { marksSecret } from '../../schema/secrets';
import { HttpOperation } from '../../settings/rest/spec';
import { JsonSchema } from '../../settings/types';

const MAX_DEPTH = 3;

/** What a partial update sends for each removed property that may not be null. In a merge patch, null always means "remove". */
export function clearedValues({ spec, found, bodies: { create, update } }: Draft): Pick<HttpOperation, 'cleared_as'> {
  if (found.update?.method === 'PUT' || update.body_format || /-patch/.test(update.contentType ?? '')) return {};
  const visit = (properties: JsonSchema, atCreate: JsonSchema, keys: string[]): [string, unknown][] =>
    Object.entries(properties).flatMap(([name, schema]) => {
      const { keywords, nullable } = flatten(schema, spec.root);
      const isSecret = keywords.writeOnly === true || marksSecret(marksOf(keywords, name));
      // An empty password would be a password.
      const value = nullable || isSecret
        ? undefined
        : keywords.default ?? flatten(atCreate[name], spec.root).keywords.default ?? emptyValue(keywords);
      const [own, other] = [schema, atCreate[name]].map((it) => (keys.length + 1 < MAX_DEPTH ? membersOf(it, spec.root).properties : {}));
      const inner = visit(own, other, [...keys, name]);
      return value === undefined ? inner : [[formatPath([...keys, name]), value], ...inner];
    });
  const values = visit(update.properties, create.properties, []);
  return values.length > 0 ? { cleared_as: Object.fromEntries(values) } : {};
}

/** `0` and `false` are settings like any other, so a number or a flag has no empty value. */
function emptyValue({ type, enum: choices, format, pattern, minLength, minItems }: JsonSchema): unknown {
  if (type === 'array') return minItems ? undefined : [];
  if (type === 'object') return {};
  if (type !== 'string') return undefined;
  if (Array.isArray(choices)) return choices.includes('') ? '' : undefined;
  return format ?? pattern ?? (minLength || undefined) ? undefined : '';
}
