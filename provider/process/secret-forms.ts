import { escapeUnit } from '../core/json-write';
import { oncePerText } from '../core/lazy';

/** A shorter line of a secret, such as a lone brace, reveals nothing and would match everywhere. */
const MIN_LINE_LENGTH = 4;
const MIN_BASE64_LENGTH = 6;
const MAX_JSON_DEPTH = 4;

/** The ways in which a secret is likely to be printed. */
export const formsOf = oncePerText((secret): readonly string[] => {
  // A lone surrogate reaches the command as U+FFFD.
  const value = Buffer.from(secret).toString();
  if (value.trim() === '') return [];
  const lines = value.split(/[\r\n]+/).map((line) => line.trim())
    .filter((line) => line.length >= MIN_LINE_LENGTH && /[\p{L}\p{N}]/u.test(line));
  const encoded = [...new Set([value, value.trim()])].flatMap((text) => [
    text, ...nestedJsonForms(text), ...urlForms(text), ...shellForms(text), ...base64FormsOf(text),
    // UTF-16, as PowerShell writes it, read as UTF-8.
    [...text].join('\0'),
  ]);
  return [...new Set([secret, ...encoded, ...lines])];
});

/** JSON text is often put into a string of other JSON, as a log line or an error's body, and perhaps by another language. */
function nestedJsonForms(value: string): string[] {
  const once = [...new Set(jsonForms(value))];
  const forms = [...once, ...once.flatMap(urlForms)];
  for (let depth = 2, level = once; depth <= MAX_JSON_DEPTH; depth++) {
    level = [...new Set(level.flatMap(jsonForms))];
    forms.push(...level);
  }
  return forms;
}

/** As JavaScript, Go, Python, PHP and .NET write it. */
function jsonForms(value: string): string[] {
  const json = JSON.stringify(value).slice(1, -1);
  const ascii = json.replace(/[\u007f-\uffff]/g, escapeUnit);
  const upper = (text: string): string => text.replace(/\\(u....|.)/g, (escape, code: string) =>
    (code.length > 1 ? `\\u${code.slice(1).toUpperCase()}` : escape));
  const dotNet = upper(ascii.replace(/\\.|[<>&'+`]/g, (part) => (part === '\\"' || part.length === 1 ? escapeUnit(part.slice(-1)) : part)));
  return [json, json.replace(/[<>&\u2028\u2029]/g, escapeUnit), ascii, ascii.replaceAll('/', '\\/'), upper(ascii), dotNet];
}

function urlForms(value: string): string[] {
  const loose = encodeURIComponent(value);
  const strict = loose.replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
  const form = new URLSearchParams({ v: value }).toString().slice(2);
  return [loose, strict, form, strict.replaceAll('%20', '+'), strict.replaceAll('%2F', '/'), encodeURI(value)]
    .flatMap((text) => [text, text.replace(/%../g, (escape) => escape.toLowerCase())]);
}

/** As `set -x`, `export -p` and `printf %q` write it. */
function shellForms(value: string): string[] {
  const dollarQuoted = value.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r').replaceAll('\t', '\\t');
  const octal = (text: string): string => [...Buffer.from(text)].map((byte) => `\\${byte.toString(8)}`).join('');
  return [
    value.replaceAll("'", "'\\''"),
    value.replace(/'+/g, '\'"$&"\''),
    value.replaceAll("'", '\'"\'"\''),
    value.replace(/["$`\\]/g, '\\$&'),
    value.replace(/[ !"$&'()*,;<>?[\\\]^`{|}]/g, '\\$&'),
    dollarQuoted,
    dollarQuoted.replace(/[\u0080-\uffff]+/g, octal),
  ];
}

/** Inside longer data, such as `user:password`, a secret may start at any of three places in a base64 group. */
export function base64FormsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const whole = bytes.toString('base64');
  const cores = [0, 1, 2].map((offset) => {
    const text = Buffer.concat([Buffer.alloc(offset), bytes]).toString('base64');
    return text.slice(Math.ceil(offset * 4 / 3), Math.floor((offset + bytes.length) * 4 / 3));
  });
  // `base64` and `openssl` break their output into lines.
  const wrapped = [64, 76].map((width) => cores[0].replace(new RegExp(`.{${width}}(?=.)`, 'g'), '$&\n'));
  return [whole, ...[...cores, ...wrapped].filter((text) => text.length >= MIN_BASE64_LENGTH)]
    .flatMap((text) => [text, text.replaceAll('+', '-').replaceAll('/', '_')]);
}
