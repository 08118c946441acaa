import { CONFIGURATION, Syntax } from './syntax';
import { Block, isBlock } from '../synthesized';
import { escapeTemplate, expressionOf } from '../template';

/** Gives the nested blocks that a provider's schema has for a top-level block, such as `['resource', 'aws_instance', 'web']`. */
export type NestedBlocks = (header: readonly string[]) => Syntax['blocks'];

const COMMENT = '//';

/** A name that needs no quotes as the key of an object. */
const PLAIN_KEY = /^(?!(for|null|true|false)$)[A-Za-z_][\w-]*$/;

/** Writes a configuration in Terraform's JSON syntax as HCL that means the same. */
export function writeHcl(configuration: Block, nestedBlocks: NestedBlocks): string {
  const order = Object.keys(CONFIGURATION.blocks ?? {});
  const sorted = Object.entries(configuration).sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  return `${itemsOf(Object.fromEntries(sorted), CONFIGURATION, '', nestedBlocks).join('\n\n')}\n`;
}

/** The arguments of a body, and then its blocks. */
function itemsOf(body: Block, syntax: Syntax, indent: string, nestedBlocks?: NestedBlocks): string[] {
  const attributes: string[] = [];
  const blocks: string[] = [];
  for (const [name, value] of Object.entries(body).filter(([key]) => key !== COMMENT)) {
    const nested = syntaxOf(name, syntax);
    if (nested && typeof value === 'object') {
      blocks.push(...blocksOf([name], value, nested, indent, nestedBlocks));
    } else if (name === 'dynamic' && !syntax.hasFreeNames && isDynamic(value)) {
      blocks.push(...Object.entries(value).flatMap(([type, block]) =>
        blocksOf([name, type], block, { labels: 1, bare: ['iterator'], blocks: { content: syntaxOf(type, syntax) ?? {} } }, indent)));
    } else if (syntax.isClosed && [value].flat().some(isBlock)) {
      throw new Error(`The block "${name}" cannot be written as HCL. Synthesize without --hcl, or put that block in a file of its own.`);
    } else {
      attributes.push(`${indent}${name} = ${argumentOf(name, value, syntax, indent)}`);
    }
  }
  return [...attributes, ...blocks];
}

function syntaxOf(name: string, { blocks = {} }: Syntax): Syntax | undefined {
  return Object.hasOwn(blocks, name) ? blocks[name] : undefined;
}

/** A schema may have an attribute that is named `dynamic`. */
function isDynamic(value: unknown): value is Block {
  const blocks = isBlock(value) ? Object.values(value).flat() : [];
  return blocks.length > 0 && blocks.every((block) => isBlock(block) && 'for_each' in block && 'content' in block);
}

/** In JSON, each label is one more level of objects, and any level may be a list. */
function blocksOf(header: string[], value: unknown, syntax: Syntax, indent: string, nestedBlocks?: NestedBlocks): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => blocksOf(header, item, syntax, indent, nestedBlocks));
  if (value === null) return [];
  if (!isBlock(value)) throw new Error(`The block "${header.join('.')}" must be an object, not a ${typeof value}. Correct its override.`);
  if (header.length <= (syntax.labels ?? 0)) {
    return Object.entries(value).flatMap(([label, item]) => blocksOf([...header, label], item, syntax, indent, nestedBlocks));
  }
  const items = itemsOf(value, { ...syntax, blocks: { ...nestedBlocks?.(header), ...syntax.blocks } }, `${indent}  `);
  return [`${indent}${[header[0], ...header.slice(1).map(literalText)].join(' ')} ${enclose('{', items, '}', indent)}`];
}

function argumentOf(name: string, value: unknown, { bare, literal }: Syntax, indent: string): string {
  if (bare?.includes(name)) return valueOf(value, bareText, bareText, indent);
  const isLiteral = literal === 'all' || literal?.includes(name);
  const keyOf = (key: string): string => (PLAIN_KEY.test(key) ? key : isLiteral ? literalText(key) : quoted(key));
  return valueOf(value, isLiteral ? literalText : templateText, keyOf, indent);
}

function valueOf(value: unknown, textOf: (text: string) => string, keyOf: (key: string) => string, indent: string): string {
  if (typeof value === 'string') return textOf(value);
  if (typeof value !== 'object' || value === null) return String(value);
  const inner = `${indent}  `;
  const write = (item: unknown): string => valueOf(item, textOf, keyOf, inner);
  return Array.isArray(value)
    ? enclose('[', value.map((item) => `${inner}${write(item)},`), ']', indent)
    : enclose('{', Object.entries(value).map(([key, item]) => `${inner}${keyOf(key)} = ${write(item)}`), '}', indent);
}

function enclose(open: string, lines: string[], close: string, indent: string): string {
  return lines.length === 0 ? open + close : [open, ...lines, indent + close].join('\n');
}

function bareText(text: string): string {
  return /^\$\{(.*)\}$/s.exec(text)?.[1] ?? text;
}

function literalText(text: string): string {
  return quoted(escapeTemplate(text));
}

/** A template that is one interpolation needs its parentheses only as a key, or to span lines. */
function templateText(template: string): string {
  const expression = quoted(template);
  return /^\((.*)\)$/.exec(expression)?.[1] ?? expression;
}

/** Control characters are legal in a string, but editors and version control damage them. */
function quoted(template: string): string {
  return expressionOf(template).replace(/(?![\t\n\r])\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
