import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Datum, Functions, isTrue, textOf } from './template';

/** The fence is longer than any in the code. */
export function fenced(language: string, code: string): string {
  const fence = (code.match(/`{3,}/g) ?? []).reduce((longest, found) => (found.length < longest.length ? longest : `${found}\``), '```');
  return `${fence}${language}\n${code.trim()}\n${fence}`;
}

/** tfplugindocs's functions, and the usual ones of Go's templates. The paths of files are relative to `root`. */
export function templateFunctions(root: string): Functions {
  const codefile = (language: Datum, file: Datum): string => {
    if (file === '') throw new Error('There is no such example. Add its file, or test for it first, as with .HasExample.');
    return fenced(textOf(language), readFileSync(resolve(root, textOf(file)), 'utf8'));
  };
  return {
    codefile,
    tffile: (file) => codefile('terraform', file),
    lower: (text) => textOf(text).toLowerCase(),
    upper: (text) => textOf(text).toUpperCase(),
    title: (text) => textOf(text).toLowerCase().replace(/(?<![\p{L}\p{N}_'])\p{L}/gu, (letter) => letter.toUpperCase()),
    trimspace: (text) => textOf(text).trim(),
    plainmarkdown: (text) => plainText(textOf(text)),
    prefixlines: (prefix, text) => textOf(text).split('\n').map((line) => textOf(prefix) + line).join('\n'),
    split: (text, separator) => textOf(text).split(textOf(separator)),
    printf,
    index: (list, at) => {
      const item = typeof list === 'object' ? list.at(Number(at)) : undefined;
      if (item === undefined) throw new Error(`${textOf(list)} has no item ${textOf(at)}.`);
      return item;
    },
    len: (value) => (typeof value === 'object' ? value.length : Buffer.byteLength(textOf(value))),
    not: (value) => !isTrue(value),
    and: (first, ...rest) => rest.reduce((left, right) => (isTrue(left) ? right : left), first),
    or: (first, ...rest) => rest.reduce((left, right) => (isTrue(left) ? left : right), first),
    eq: (first, second, ...rest) => [second, ...rest].includes(first),
    ne: (first, second) => first !== second,
  };
}

function printf(format: Datum, ...values: Datum[]): string {
  return textOf(format).replace(/%.?/g, (verb) => {
    if (verb === '%%') return '%';
    if (!/^%[sqvd]$/.test(verb)) throw new Error(`"${verb}" is not supported. Use %s, %q, %v or %d.`);
    const value = values.shift();
    if (value === undefined) throw new Error(`There is no value for ${verb}.`);
    return verb === '%q' ? JSON.stringify(value) : textOf(value);
  });
}

/** Takes out the marks of headings, links, code and emphasis. */
function plainText(markdown: string): string {
  return markdown.replace(/^#+ +/gm, '').replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/`([^`]*)`|(?<!\w)(\*{1,3}|_{1,3})(\S(?:.*?\S)??)\2(?!\w)/g, '$1$3');
}
