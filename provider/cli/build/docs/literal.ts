import { isJsonObject, Json } from '../../../core/json';
import { writeJson } from '../../../core/json-write';
import { toJson } from '../../../protocol/convert';
import { attributesOf } from '../../../resources/typed/values';
import { Shape } from '../../../schema/shape';

/** A value of the schema as a user writes it in HCL, on one line. */
export function literalOf(shape: Shape, value: Json): string {
  return hcl(toJson(attributesOf(shape, value, () => null)));
}

function hcl(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(hcl).join(', ')}]`;
  if (!isJsonObject(value)) return writeJson(value).replace(/([$%])\{/g, '$1$1{');
  const entries = Object.entries(value).filter(([, item]) => item !== null)
    .map(([key, item]) => `${/^(?!for$)[a-z_]\w*$/i.test(key) ? key : hcl(key)} = ${hcl(item)}`);
  return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
}
