/* The part of Go's text/template that templates for tfplugindocs use. Anything else is refused, even in a branch that does not run. */
import { messageOf } from '../../../core/diagnostic';

export type Datum = string | number | boolean | readonly string[];
export type Fields = Readonly<Record<string, Datum>>;
export type Functions = Readonly<Record<string, (...values: Datum[]) => Datum>>;

interface Scope {
  /** Absent where `.` stands for the fields. */
  readonly dot?: Datum;
  /** An inner scope inherits those of the outer ones. */
  readonly variables: Record<string, Datum>;
}

type Run<T> = (scope: Scope) => T;

const ACTION = /\{\{(-\s)?\s*(\/\*[^]*?\*\/|(?:"(?:[^"\\\n]|\\.)*"|`[^`]*`|[^"`])*?)\s*(\s-)?\}\}/g;
const TOKEN = /"(?:[^"\\]|\\.)*"|`[^`]*`|:=|[|(),]|[^\s|(),:]+|\S/g;

export const isTrue = (value: Datum): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
export const textOf = (value: Datum): string => (Array.isArray(value) ? `[${value.join(' ')}]` : String(value));

/** Errors start with `file` and the line. */
export function renderTemplate(file: string, source: string, fields: Fields, functions: Functions): string {
  return new Parser(file, source, fields, functions).whole()({ variables: {} });
}

class Parser {
  private readonly pieces: (string | { readonly line: number; readonly tokens: string[] })[] = [];
  private line = 1;
  private tokens: string[] = [];

  public constructor(
    private readonly file: string, source: string, private readonly fields: Fields, private readonly functions: Functions,
  ) {
    let [end, trims] = [0, false];
    const lineAt = (index: number): number => source.slice(0, index).split('\n').length;
    const addText = (until: number, trimsEnd: boolean): void => {
      const text = source.slice(end, until);
      if (text.includes('{{')) this.fail('This "{{" is not closed.', lineAt(end + text.indexOf('{{')));
      const rest = trims ? text.trimStart() : text;
      this.pieces.push(trimsEnd ? rest.trimEnd() : rest);
    };
    for (const { 0: all, 1: before, 2: inner, 3: after, index } of source.matchAll(ACTION)) {
      addText(index, Boolean(before));
      if (!inner.startsWith('/*')) this.pieces.push({ line: lineAt(index), tokens: [...inner.match(TOKEN) ?? []] });
      [end, trims] = [index + all.length, Boolean(after)];
    }
    addText(source.length, false);
  }

  public whole(): Run<string> {
    const { run, closer } = this.sequence();
    return closer ? this.fail(`This "${closer}" has no "if", "with" or "range" before it.`) : run;
  }

  private fail(message: string, line = this.line): never {
    throw new Error(`${this.file}:${line}: ${message}`);
  }

  private take(token: string): boolean {
    return this.tokens[0] === token && Boolean(this.tokens.shift());
  }

  private finish(): void {
    if (this.tokens.length > 0) this.fail(`"${this.tokens[0]}" is not supported here.`);
  }

  private sequence(): { run: Run<string>; closer?: string } {
    const parts: Run<string>[] = [];
    const run: Run<string> = (scope) => parts.map((part) => part(scope)).join('');
    for (let piece = this.pieces.shift(); piece !== undefined; piece = this.pieces.shift()) {
      if (typeof piece === 'string') {
        const text = piece;
        parts.push(() => text);
        continue;
      }
      ({ line: this.line, tokens: this.tokens } = piece);
      const closer = ['else', 'end'].find((word) => this.take(word));
      if (closer) return { run, closer };
      parts.push(this.action());
    }
    return { run };
  }

  private action(): Run<string> {
    const keyword = ['if', 'with', 'range'].find((word) => this.take(word));
    const name = this.tokens[1] === ':=' ? this.tokens.splice(0, 2)[0] : undefined;
    const value = this.pipeline();
    this.finish();
    const { line } = this;
    if (!keyword) {
      return (scope) => {
        if (name === undefined) return textOf(value(scope));
        scope.variables[name] = value(scope);
        return '';
      };
    }
    const body = this.sequence();
    const isChained = body.closer === 'else' && ['if', 'with'].includes(this.tokens[0]);
    if (!isChained) this.finish();
    const rest = (): typeof body => (body.closer === 'else' ? this.sequence() : { ...body, run: () => '' });
    const otherwise = isChained ? { run: this.action(), closer: 'end' } : rest();
    if (otherwise.closer !== 'end') this.fail(`This "${keyword}" has no "end".`, line);
    return (scope) => {
      const found = value(scope);
      const within = (item: Datum, dot?: Datum): Scope => ({ dot, variables: { ...scope.variables, ...name && { [name]: item } } });
      if (!isTrue(found)) return otherwise.run(within(found, scope.dot));
      if (keyword !== 'range') return body.run(within(found, keyword === 'with' ? found : scope.dot));
      if (typeof found !== 'object') this.fail('"range" needs a list.', line);
      return found.map((item) => body.run(within(item, item))).join('');
    };
  }

  /** Each command gets the result of the one before it as its last argument. */
  private pipeline(piped?: Run<Datum>): Run<Datum> {
    const { line, tokens: [name] } = this;
    let command: Run<Datum>;
    if (Object.hasOwn(this.functions, name) && this.take(name)) {
      const operands: Run<Datum>[] = [];
      while (this.tokens.length > 0 && !['|', ')'].includes(this.tokens[0])) operands.push(this.operand());
      if (piped) operands.push(piped);
      const call = this.functions[name];
      if (operands.length < call.length) this.fail(`"${name}" needs ${call.length} argument${call.length > 1 ? 's' : ''}.`);
      command = (scope): Datum => {
        const values = operands.map((operand) => operand(scope));
        try {
          return call(...values);
        } catch (error) {
          return this.fail(`${name}: ${messageOf(error)}`, line);
        }
      };
    } else {
      command = this.operand();
      if (piped) this.fail('A function must follow "|".');
    }
    return this.take('|') ? this.pipeline(command) : command;
  }

  private operand(): Run<Datum> {
    const { line, fields } = this;
    const token = this.tokens.shift() ?? this.fail('A value is missing.');
    if (token === '(') {
      const inner = this.pipeline();
      return this.take(')') ? inner : this.fail('A ")" is missing.');
    }
    if (token.startsWith('`')) return () => token.slice(1, -1);
    if (/^("([^\\]|\\["\\nrt]|\\u[\da-fA-F]{4})*"|0|[1-9]\d*|true|false)$/.test(token)) return () => JSON.parse(token) as Datum;
    if (token === '.') return ({ dot }) => dot ?? this.fail('"." has no text outside "range" and "with". Name a field.', line);
    if (/^\$\w+$/.test(token)) return ({ variables }) => variables[token] ?? this.fail(`The variable ${token} is not defined.`, line);
    const [, root, field] = /^(\$?)\.(\w+)$/.exec(token) ?? this.fail(`"${token}" is not supported. A template may use if, else, with, `
      + `range, variables with :=, and the functions ${Object.keys(this.functions).join(', ')}.`);
    if (!Object.hasOwn(fields, field)) this.fail(`This page has no field .${field}. It has .${Object.keys(fields).join(', .')}.`);
    return ({ dot }) => (root || dot === undefined ? fields[field] : this.fail(`In "range" and "with", write $.${field}.`, line));
  }
}
