import { randomUUID } from 'node:crypto';
import { FieldEncoding, HttpOperation } from '../../settings/rest/spec';
import { isJsonObject, Json, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';

export interface Field {
  readonly name: string;
  readonly text: string;
  readonly contentType?: string;
  readonly isFile?: boolean;
}

const SEPARATORS: Partial<Record<FieldEncoding['style'], string>> = { comma: ',', space: ' ', tab: '\t', pipe: '|' };

export function urlEncoded(values: JsonObject, { encoding }: HttpOperation): string {
  return new URLSearchParams(fieldsOf(values, encoding).map(({ name, text }): [string, string] => [name, text])).toString();
}

/** RFC 7578. */
export function multipart(values: JsonObject, { encoding }: HttpOperation): { contentType: string; body: string } {
  const boundary = randomUUID();
  const parts = fieldsOf(values, encoding).map(({ name, text, contentType, isFile }) => {
    const quoted = `"${name.replace(/["\r\n\\]/g, encodeURIComponent)}"`;
    const disposition = `Content-Disposition: form-data; name=${quoted}${isFile ? `; filename=${quoted}` : ''}`;
    return [`--${boundary}`, disposition, ...contentType ? [`Content-Type: ${contentType}`] : [], '', text, ''].join('\r\n');
  });
  return { contentType: `multipart/form-data; boundary=${boundary}`, body: `${parts.join('')}--${boundary}--\r\n` };
}

function fieldsOf(values: JsonObject, encodings: HttpOperation['encoding'] = {}): Field[] {
  return Object.entries(values).flatMap(([name, value]) => {
    const { style, content_type: contentType }: FieldEncoding = Object.hasOwn(encodings, name) ? encodings[name] : { style: 'brackets' };
    const field = (key: string, item: Json): Field => ({
      name: key,
      text: textOf(item),
      contentType: contentType ?? (isComposite(item) ? 'application/json' : undefined),
      isFile: style === 'file',
    });
    if (style === 'brackets') return bracketed(name, value);
    if (style === 'json' && value !== null) return [{ name, text: writeJson(value), contentType: contentType ?? 'application/json' }];
    if (style === 'spread' && isJsonObject(value)) return Object.entries(value).map(([key, item]) => field(key, item));
    const separator = SEPARATORS[style];
    const items = Array.isArray(value) ? value : [value];
    if (separator === undefined) return items.map((item) => field(name, item));
    return [{ name, text: (isJsonObject(value) ? Object.entries(value).flat() : items).map(textOf).join(separator) }];
  });
}

/** Nested values are written `a[b][0]`. */
export function bracketed(name: string, value: Json): Field[] {
  if (!isComposite(value)) return [{ name, text: textOf(value) }];
  return Object.entries(value).flatMap(([key, item]) => bracketed(`${name}[${key}]`, item));
}

function isComposite(value: Json): value is JsonObject | Json[] {
  return isJsonObject(value) || Array.isArray(value);
}

export function textOf(value: Json): string {
  return isComposite(value) ? writeJson(value) : String(value ?? '');
}
