import { orElse } from '../../../core/or-else';

const TOKEN = /\((?:\?<?[=!:]|\?<\w+>)?|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}\??|[*+?]\??|\\.|./gs;
const ALPHABET = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ1234567890-_./: ';

/** A text that probably matches a regular expression, with as much of `word` in it as fits. The caller must test it. */
export function textMatching(pattern: string, word: string): string {
  const tokens = [...pattern.match(TOKEN) ?? []];
  let used = 0;
  const character = (token: string): string => {
    const [wanted, digit] = [word[used % word.length], String(word.charCodeAt(used++ % word.length) % 10)];
    const fits = (each: string): boolean => orElse(false, () => new RegExp(`^${token}$`).test(each));
    return [wanted, wanted.toUpperCase(), digit, ...ALPHABET].find(fits) ?? token.slice(-1);
  };
  /** Reads up to the end of a group, and gives what writes its first alternative. */
  const sequence = (): () => string => {
    const parts: (() => string)[] = [];
    while (tokens.length > 0) {
      const token = tokens.shift()!;
      if (token === ')') break;
      if (token === '|') {
        sequence();
        break;
      }
      const isClass = /^(\[|\.|\\[dwsDWS])/.test(token);
      const inner = token.startsWith('(') ? sequence() : (): string => (isClass ? character(token) : token.slice(-1));
      const times = /^[*+?]|^\{\d/.test(tokens[0] ?? '') ? countOf(tokens.shift()!, isClass ? word.length : 0) : 1;
      if (!/^([$^]|\\[bBAZz]|\(\?<?[=!])$/.test(token)) parts.push(() => Array.from({ length: times }, inner).join(''));
    }
    return () => parts.map((part) => part()).join('');
  };
  return sequence()();
}

function countOf(quantifier: string, wanted: number): number {
  const bounds = ({ '*': '0,', '+': '1,', '?': '0,1' })[quantifier[0]] ?? quantifier.replace(/[{}?]/g, '');
  const [least, most = least] = bounds.split(',');
  return Math.min(Math.max(Number(least), wanted), most === '' ? Infinity : Number(most));
}
