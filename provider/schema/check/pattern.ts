import { orElse } from '../../core/or-else';

const POSIX_CLASSES = new Map(Object.entries({
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  ascii: '\\x00-\\x7f',
  blank: ' \\t',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: ' \\t-\\r',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
}));

const ANCHORS = new Map([['\\A', '(?<![^])'], ['\\z', '(?![^])'], ['\\Z', '(?=\\n?(?![^]))']]);

/** An escape, a POSIX class, a counted repeat, the start of a named group, or one character. */
const TOKEN = /\\[pPxu]\{[^}]*\}|\\[pP][A-Z]|\\.|\[:\w+:\]|\{\d*,\d*\}|\{\d+\}|\(\?P<|./gsu;

/**
 * A schema's pattern as a regular expression. JSON Schema asks for ECMAScript's dialect, but specs are written for Go, Java,
 * Python and Ruby too, so what has one meaning in those is translated. Gives `undefined` for any other pattern.
 */
export function compilePattern(pattern: string): RegExp | undefined {
  const [prefix = '', flags = ''] = /^\^?\(\?([ims]+)\)/.exec(pattern) ?? [];
  const rest = (prefix.startsWith('^') ? '^' : '') + pattern.slice(prefix.length);
  return compiled(pattern, '') ?? compiled(translated(rest), flags);
}

function compiled(source: string | undefined, flags: string): RegExp | undefined {
  return orElse(undefined, () => (source === undefined ? undefined : new RegExp(source, `${flags}u`)));
}

function translated(pattern: string): string | undefined {
  const tokens: string[] = pattern.match(TOKEN) ?? [];
  let result = '';
  let isInClass = false;
  for (const [index, token] of tokens.entries()) {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    const part = isInClass ? withinClass(token, before, after) : outsideClass(token);
    // Dialects disagree on whether this `]` ends the class.
    const isFirst = isInClass && token === ']' && (before === '[' || (before === '^' && tokens[index - 2] === '['));
    if (part === undefined || isFirst) return undefined;
    result += part;
    isInClass = isInClass ? token !== ']' : token === '[';
  }
  return result;
}

function withinClass(token: string, before = '', after = ''): string | undefined {
  const name = /^(?:\[:(\w+):\]|\\p\{(\w+)\})$/.exec(token);
  const members = POSIX_CLASSES.get((name?.[1] ?? name?.[2])?.toLowerCase() ?? '');
  if (members !== undefined || name?.[1]) return members;
  if (token === '&' && after === '&') return undefined;
  return token === '-' && [before, after].some((next) => /^(\\[dswp]|\[:)/i.test(next)) ? '\\-' : escaped(token);
}

function outsideClass(token: string): string | undefined {
  const members = POSIX_CLASSES.get(/^\\p\{(\w+)\}$/.exec(token)?.[1].toLowerCase() ?? '');
  if (members !== undefined) return `[${members}]`;
  if (token === '(?P<') return '(?<';
  return /^[{}\]]$/.test(token) ? `\\${token}` : ANCHORS.get(token) ?? escaped(token);
}

function escaped(token: string): string {
  if (/^\\[^A-Za-z0-9]$/u.test(token)) return `\\u{${token.codePointAt(1)?.toString(16)}}`;
  if (/^\\[pP][A-Z]$/.test(token)) return `${token.slice(0, 2)}{${token[2]}}`;
  if (/^\\[pP]\{/.test(token) && !compiled(token, '')) return token.replace('{', '{Script=');
  return token.replace(/^\\x\{/, '\\u{');
}
