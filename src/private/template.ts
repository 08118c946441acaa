/*
 * Every string in Terraform's JSON syntax is a template. These functions keep literal text literal there,
 * and turn a value in that syntax into one native expression, so that it can be passed to a function.
 */

/** Literal text as a template. `beforeToken` says that an interpolation comes right after it. */
export function escapeTemplate(text: string, beforeToken = false): string {
  return text.replace(/(?:[$%]|\r(?!\n)|^\uFEFF)+/g, (run, offset: number) => {
    const next = text[offset + run.length];
    const interpolated = `\${"${run.replace(/\r/g, '\\r').replace('\uFEFF', '\\uFEFF')}"}`;
    // Terraform drops a leading byte-order mark, and misreads what follows a carriage return that has no line feed.
    if (/[\r\uFEFF]/.test(run)) return interpolated;
    if (next === '{' && run.length === 1) return run + run;
    // Doubling cannot express `$${`, or a `$` before an interpolation.
    return next === '{' || (next === undefined && beforeToken) ? interpolated : run;
  });
}

/** Undoes `escapeTemplate`, for a person to read. Other interpolations stay as they are, so the result is no longer a template. */
export function unescapeTemplate(template: string): string {
  const special = /\$\$\{|%%\{|\$\{"((?:[$%]|\\r|\\uFEFF)+|__proto__)"\}|[$%]\{/g;
  let text = '';
  let position = 0;
  for (let match = special.exec(template); match; match = special.exec(template)) {
    if (match[0].length === 2) {
      special.lastIndex = endOfSequence(template, special.lastIndex);
    } else {
      text += template.slice(position, match.index) + (match[1] ? JSON.parse(`"${match[1]}"`) as string : match[0].slice(1));
      position = special.lastIndex;
    }
  }
  return text + template.slice(position);
}

export function expressionOf(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return `[${value.map(expressionOf).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value ?? null);
  return `{${Object.entries(value).map(([key, item]) => `${quote(key)} = ${expressionOf(item)}`).join(', ')}}`;
}

function quote(template: string): string {
  const special = /\$\$\{|%%\{|[$%]\{|["\\\n\r]/g;
  let quoted = '';
  let position = 0;
  for (let match = special.exec(template); match; match = special.exec(template)) {
    quoted += template.slice(position, match.index);
    position = match[0].length === 2 ? endOfSequence(template, special.lastIndex) : special.lastIndex;
    // A template that is one interpolation stands for the value inside, whatever its type.
    if (match[0] === '${' && match.index === 0 && position === template.length) return `(${template.slice(2, -1).replace(/^~|~$/g, '')})`;
    quoted += match[0].length === 1 ? JSON.stringify(match[0]).slice(1, -1) : template.slice(match.index, position);
    special.lastIndex = position;
  }
  return `"${quoted}${template.slice(position)}"`;
}

/** The index after the `}` that closes the sequence whose content starts at `start`. */
function endOfSequence(text: string, start: number): number {
  let index = start;
  while (index < text.length && text[index] !== '}') {
    if (text[index] === '{') index = endOfSequence(text, index + 1);
    else if (text[index] === '"') index = endOfString(text, index + 1);
    else index++;
  }
  return index + 1;
}

function endOfString(text: string, start: number): number {
  let index = start;
  while (index < text.length && text[index] !== '"') {
    if (text[index] === '\\') index += 2;
    else if (text.startsWith('$${', index) || text.startsWith('%%{', index)) index += 3;
    else if (text.startsWith('${', index) || text.startsWith('%{', index)) index = endOfSequence(text, index + 2);
    else index++;
  }
  return index + 1;
}
