import { numberOf, Parsed } from './parsed';
import { parseJson } from '../../core/json-parse';

const MAX_DOCUMENT_DEPTH = 256;

interface Container {
  /** An array has none. */
  readonly keys?: Set<string>;
  step: string | number;
}

/** The native parser is several times quicker on a large spec than ours, so a second pass finds what it loses: digits and duplicates. */
export function readJson(text: string): Parsed {
  const top: Record<string, unknown> = { value: parseNatively(text) };
  const duplicates: Parsed['duplicates'] = [];
  const open: Container[] = [{ step: 'value' }];
  const token = /["{}[\],]|-?\d[\d.eE+-]*/g;
  let isKey = false;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    const inner = open[open.length - 1];
    if (found === '"') {
      token.lastIndex = endOfString(text, match.index);
      if (!isKey || !inner.keys) continue;
      const raw = text.slice(match.index + 1, token.lastIndex - 1);
      inner.step = raw.includes('\\') ? JSON.parse(`"${raw}"`) as string : raw;
      if (inner.keys.has(inner.step)) {
        duplicates.push({ path: open.filter(({ keys }) => keys).map(({ step }) => String(step)), offset: match.index });
      }
      inner.keys.add(inner.step);
      isKey = false;
    } else if (found === '{' || found === '[') {
      isKey = found === '{';
      open.push({ keys: isKey ? new Set() : undefined, step: 0 });
    } else if (found === '}' || found === ']') {
      open.pop();
    } else if (found === ',') {
      isKey = inner.keys !== undefined;
      if (!isKey) inner.step = Number(inner.step) + 1;
    } else if (found.length > 15 || /e/i.test(found)) {
      const holder = open.slice(0, -1).reduce<typeof top | undefined>((node, { step }) => node?.[step] as typeof top | undefined, top);
      // Under a duplicate key, another value may have taken its place.
      if (holder?.[inner.step] === Number(found)) holder[inner.step] = numberOf(found, Number(found));
    }
  }
  return { value: top.value, duplicates };
}

function parseNatively(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // Our own parser gives a better error, with the cause and the line.
    parseJson(text, MAX_DOCUMENT_DEPTH);
    throw error;
  }
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); ; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return end + 1;
  }
}
