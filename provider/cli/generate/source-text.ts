import { escapeUnit } from '../../core/json-write';
import { deprecationOf } from '../../schema/deprecation';
import { Property } from '../../schema/shape';

/* The only ways in which a schema's text reaches generated code, other than as a name. */

/** The first line of every generated file, by which a later run knows that it may replace it. */
export const HEADER = '// Written by `cdktf-stateful generate`. Change the schema and run it again, rather than edit this file.';

export function indent(lines: readonly string[]): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => line && `  ${line}`);
}

export function block(opening: string, lines: readonly string[], closing = '}'): string {
  return lines.length === 0 ? opening + closing : [opening, ...indent(lines), closing].join('\n');
}

export function sourceFile(parts: readonly string[]): string {
  return `${[`${HEADER}\n/* eslint-disable */`, ...parts].join('\n\n')}\n`;
}

/** An expression that gives the value. */
export function literal(value: unknown): string {
  if (typeof value === 'bigint') return `globalThis.BigInt("${value}")`;
  if (typeof value === 'string') return JSON.stringify(value).replace(/[^ -~]/g, escapeUnit);
  if (typeof value !== 'object' || value === null) return String(value);
  const isList = Array.isArray(value);
  // Written plainly, `__proto__` would set the prototype.
  const items = isList
    ? value.map(literal)
    : Object.entries(value).map(([name, item]) => `${name === '__proto__' ? '["__proto__"]' : key(name)}: ${literal(item)}`);
  const line = isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`;
  if (items.length > 0 && line.length <= 100 && !line.includes('\n')) return line;
  return block(isList ? '[' : '{', items.map((item) => `${item},`), isList ? ']' : '}');
}

export function key(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : literal(name);
}

/** A doc comment and a line break, or nothing. Paragraphs that are not text are left out. */
export function comment(paragraphs: readonly unknown[], tags: readonly (readonly [name: string, text: string])[] = []): string {
  const text = [
    ...paragraphs.flatMap((paragraph) => (typeof paragraph === 'string' ? [escapeForComment(paragraph)] : [])),
    tags.map(([name, value]) => `@${name} ${escapeForComment(value)}`).join('\n'),
  ].filter(Boolean).join('\n\n');
  if (!text.includes('\n')) return text && `/** ${text} */\n`;
  return `/**\n${text.split('\n').map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

/** The comment of a property that is declared as `member`. */
export function propertyComment({ name, shape: { keywords }, replace }: Property, member: string): string {
  const json = (value: unknown): string => literal(value).replace(/\n */g, ' ');
  return comment(
    [
      keywords.description ?? keywords.title,
      Array.isArray(keywords.enum) && `One of ${keywords.enum.map(json).join(', ')}.`,
      replace && 'A change replaces the object.',
      member !== name && `The schema calls it ${literal(name)}.`,
    ],
    [
      ...keywords.default === undefined ? [] : [['default', json(keywords.default)] as const],
      ...[deprecationOf(keywords) ?? []].flat().map((text) => ['deprecated', text] as const),
    ],
  );
}

/** Escapes text for a doc comment. Compilers act on tags there, and on `@internal` even in the middle of a word. */
function escapeForComment(text: string): string {
  return text.trim()
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(/(?![\n\t])[\p{Control}\p{Bidi_Control}\p{Surrogate}]/gu, escapeUnit)
    .replace(/\*\//g, '*\\/')
    .replace(/(?<![A-Za-z0-9])@|@(?=internal|ts-|jsx)/gi, '&#64;');
}
