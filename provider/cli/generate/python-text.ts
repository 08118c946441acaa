import { HEADER } from './source-text';
import { deprecationOf } from '../../schema/deprecation';
import { Property } from '../../schema/shape';

/* The only ways in which a schema's text reaches generated Python, other than as a name. */

export const PYTHON_HEADER = HEADER.replace('//', '#');

/** A statement that ends in a colon, with its body. */
export function suite(opening: string, lines: readonly string[]): string {
  return [opening, ...lines.flatMap((line) => line.split('\n')).map((line) => line && `    ${line}`)].join('\n');
}

/** Items between brackets, one on each line. */
export function bracketed(opening: string, items: readonly string[], closing: string): string {
  return `${suite(opening, items.map((item) => `${item},`))}\n${closing}`;
}

/** An expression that gives a JSON value. */
export function pythonLiteral(value: unknown): string {
  if (typeof value === 'string') return `"${escaped(value, /[^ -~]/gu)}"`;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'object') return String(value);
  if (value === null) return 'None';
  if (Array.isArray(value)) return `[${value.map(pythonLiteral).join(', ')}]`;
  return `{${Object.entries(value).map(([key, item]) => `${pythonLiteral(key)}: ${pythonLiteral(item)}`).join(', ')}}`;
}

/** The lines of a docstring: one, or none. Paragraphs that are not text are left out. */
export function docstring(paragraphs: readonly unknown[]): string[] {
  const text = paragraphs.filter((paragraph) => typeof paragraph === 'string').map((paragraph) => paragraph.trim()).join('\n\n');
  const safe = escaped(text.replace(/\r\n?/g, '\n'), /(?!\n)[\p{Control}\p{Bidi_Control}\p{Surrogate}\u2028\u2029]/gu);
  return text ? [`"""${safe}${text.includes('\n') ? '\n' : ''}"""`] : [];
}

/** What the schema says of a property that is declared as `member`. It may be empty. */
export function describeProperty({ name, shape: { keywords }, replace }: Property, member: string): string {
  return [
    keywords.description ?? keywords.title,
    Array.isArray(keywords.enum) && `One of ${keywords.enum.map(pythonLiteral).join(', ')}.`,
    keywords.default !== undefined && `The default is ${pythonLiteral(keywords.default)}.`,
    replace && 'A change replaces the object.',
    deprecationOf(keywords) && `It is deprecated. ${deprecationOf(keywords)}`,
    member !== name && `The schema calls it ${pythonLiteral(name)}.`,
  ].filter((sentence) => typeof sentence === 'string').join(' ');
}

function escaped(text: string, characters: RegExp): string {
  return text.replace(/["\\]/g, '\\$&')
    .replace(characters, (character) => `\\U${(character.codePointAt(0) as number).toString(16).padStart(8, '0')}`);
}
