import { ErrorCode, isAlias, isMap, isScalar, isSeq, parseAllDocuments, ParsedNode, Scalar, YAMLMap } from 'yaml';
import { numberOf, Parsed } from './parsed';
import { JsonError } from '../../core/json-error';
import { exactDigits } from '../../core/json-plain';
import { isSchemaObject } from '../flatten';

/** Aliases of aliases grow exponentially, so a few lines could fill the memory. */
const MAX_ALIASED_VALUES = 1_000_000;

const QUOTE = 'put text that has ": " in it, or starts with a symbol, in quotes';
const NO_BREAK_SPACE = 'found a no-break space, which YAML reads as part of the text; replace it with an ordinary space';
const INDENT = 'indent the keys of one object alike, and close each bracket';

/** The library's own messages advise on its API, and quote the text, which may hold a secret. */
const CAUSES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'found an invalid escape; double each backslash, or use single quotes',
  BAD_INDENT: `found wrong indentation or an open bracket; ${INDENT}`,
  BAD_SCALAR_START: 'found text that starts with a reserved symbol; put it in quotes',
  BLOCK_AS_IMPLICIT_KEY: `found a key inside a value; check the indentation, and ${QUOTE}`,
  MISSING_CHAR: 'a closing quote, a comma, a colon or a space is missing; add it, or check the indentation',
  MULTILINE_IMPLICIT_KEY: 'found a key that runs over several lines; put a colon and a space after it, or check the indentation',
  TAB_AS_INDENT: 'found a tab in the indentation; YAML needs spaces',
};

export function readYaml(text: string): Parsed {
  const documents = parseAllDocuments(text, { merge: true, uniqueKeys: false, intAsBigInt: true, prettyErrors: false, logLevel: 'silent' });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error) {
    const cause = CAUSES[error.code] ?? `found text that is not valid YAML; ${INDENT}, and ${QUOTE}`;
    const isNoBreak = text.slice(text.lastIndexOf('\n', error.pos[0]) + 1, error.pos[1]).includes('\u00a0');
    throw JsonError.at(text, error.pos[0], isNoBreak ? NO_BREAK_SPACE : cause);
  }
  const [first, second] = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.value === null));
  if (second) throw JsonError.at(text, second.range[0], 'found a second YAML document; remove the "---", or move it to a file of its own');
  const converter = new Converter(text);
  return { value: converter.convert(first?.contents ?? null, []), duplicates: converter.duplicates };
}

/** The library's `toJS` rounds numbers, reports no duplicate keys, follows an alias into itself, and sets no limit on the values made. */
class Converter {
  public readonly duplicates: Parsed['duplicates'] = [];

  /** An anchor has no entry until its value is complete. `size` counts its values, with aliases written out. */
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private size = 0;
  private aliased = 0;

  public constructor(private readonly text: string) {}

  public convert(node: ParsedNode | null, path: readonly string[]): unknown {
    if (!node) return null;
    if (isAlias(node)) {
      const { value, size } = this.anchors.get(node.source) ?? this.refuse(node,
        'found an alias with no complete anchor before it; define the anchor first, write recursion with $ref, or quote text with a "*"');
      this.size += size;
      this.aliased += size;
      if (this.aliased <= MAX_ALIASED_VALUES) return value;
      return this.refuse(node, `the aliases stand for over ${MAX_ALIASED_VALUES.toLocaleString('en')} values; use $ref for shared parts`);
    }
    const before = this.size++;
    if (node.anchor) this.anchors.delete(node.anchor);
    let value: unknown;
    if (isMap(node)) value = this.object(node, path);
    else if (isSeq(node)) value = node.items.map((item) => this.convert(item, path));
    else if (isScalar(node)) value = scalarOf(node);
    else throw new Error('found an ordered map or a list of pairs, which JSON cannot hold; remove the !!omap or !!pairs tag');
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.size - before });
    return value;
  }

  private object(map: YAMLMap.Parsed, path: readonly string[]): unknown {
    const members = new Map<string, unknown>();
    const written = new Set<string>();
    for (const { key, value } of map.items) {
      if (isScalar(key) && typeof key.value === 'symbol') {
        for (const source of [this.convert(value, path)].flat()) {
          if (!isSchemaObject(source)) this.refuse(key, 'found "<<" before something that is not an object; give it an alias of one');
          for (const [name, member] of Object.entries(source)) if (!members.has(name)) members.set(name, member);
        }
        continue;
      }
      // `{ writeOnly: true }` would be one long key, and the secret would show.
      if (isScalar(key) && key.type === 'PLAIN' && /^\u00a0|:\u00a0/.test(key.source)) this.refuse(key, NO_BREAK_SPACE);
      const plain = this.convert(key, path) ?? '';
      // A template such as `{{name}}` in an example reads as a key that is an object.
      const name = exactDigits(plain) ?? (typeof plain === 'object' ? this.text.slice(key.range[0], key.range[1]) : String(plain));
      if (written.has(name)) this.duplicates.push({ path: [...path, name], offset: (key ?? map).range[0] });
      written.add(name);
      members.set(name, this.convert(value, [...path, name]));
    }
    return Object.fromEntries(members);
  }

  private refuse(node: ParsedNode, cause: string): never {
    throw JsonError.at(this.text, node.range[0], cause);
  }
}

function scalarOf({ value, source }: Scalar.Parsed): unknown {
  if (typeof value === 'bigint') return numberOf(String(value), Number(value));
  // YAML also allows `+1.5`, `.5` and `5.`.
  if (typeof value === 'number') return numberOf(source.replace(/^\+/, '').replace(/^(-?)\./, '$10.').replace(/\.(?!\d)/, ''), value);
  // JSON has no timestamps or binary data, so they stay the text that they were.
  return value !== null && (typeof value === 'object' || typeof value === 'symbol') ? source : value;
}
