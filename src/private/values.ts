import { IResolvable, IResolveContext, Token, Tokenization } from 'cdktf';
import { escapeTemplate, expressionOf } from './template';
import { dict } from '../../provider/core/json';
import { TOKEN_PLACEHOLDER } from '../../provider/settings/manifest';

/* Writes users' values, which mix literals and tokens, into the synthesized JSON. */

/** Matches a number token that has been converted to text. */
const NUMBER_TOKEN = /(-\d(?:\.\d{1,17})?e\+\d{3})/;

/** Resolves to exactly what `produce` returns. CDKTF would otherwise scan the result for tokens again, and misread its `${`. */
export function final(produce: (context: IResolveContext) => unknown): IResolvable {
  return new Final(produce);
}

class Final implements IResolvable {
  public readonly creationStack: string[] = [];

  public constructor(private readonly produce: (context: IResolveContext) => unknown) {}

  public resolve(context: IResolveContext): unknown {
    context.registerPostProcessor({ postProcess: () => this.produce(context) });
    return null;
  }

  public toString(): string {
    return Token.asString(this);
  }
}

/** The value of an argument, with its tokens resolved and its other text escaped so that Terraform does not interpolate it. */
export function literal(value: unknown): IResolvable | undefined {
  return value === undefined ? undefined : final((context) => render(context, value));
}

/** As `literal`, for each argument that is set. Unset ones are dropped, because CDKTF spends as long on them as on the others. */
export function literals(values: object): Record<string, unknown> {
  return Object.fromEntries(definedEntries(values).map(([name, value]) => [name, literal(value)]));
}

/** An argument that Terraform computes from the expression that `write` returns. `embed` turns a user's value into an expression. */
export function computed(write: (embed: (value: unknown) => string) => string): IResolvable {
  return final((context) => {
    // Set when this stands inside another expression, such as an argument of `Fn`.
    const { suppressBraces } = context;
    Object.assign(context, { suppressBraces: false, warnEscapes: false });
    const expression = write((value) => expressionOf(render(context, value)));
    return suppressBraces ? expression : `\${${expression}}`;
  });
}

/** Whether the value itself is a token or, being a string, holds one. */
export function isToken(value: unknown): boolean {
  if (typeof value !== 'string') return value !== undefined && Token.isUnresolved(value);
  return (value.includes('${') && Token.isUnresolved(value)) || (value.includes('e+') && value.split(NUMBER_TOKEN).some(isNumberToken));
}

/** The tokens at any depth, keys included. */
export function tokensIn(value: unknown): unknown[] {
  if (isToken(value)) return [value];
  if (typeof value !== 'object' || value === null) return [];
  return [...Object.keys(value).filter(isToken), ...Object.values(value).flatMap(tokensIn)];
}

/** The value as Terraform will hold it, with a placeholder for each token. */
export function withPlaceholders(value: unknown): unknown {
  if (isToken(value)) return TOKEN_PLACEHOLDER;
  if (typeof value === 'string') return value.normalize();
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(withPlaceholders);
  if (Object.keys(value).some(isToken)) return TOKEN_PLACEHOLDER;
  return dict(definedEntries(value).map(([key, item]) => [key.normalize(), withPlaceholders(item)]));
}

function render(context: IResolveContext, value: unknown): unknown {
  if (typeof value === 'string') return renderText(context, value);
  if (typeof value === 'bigint') return `\${${value}}`;
  if (Token.isUnresolved(value)) return context.resolve(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => render(context, item ?? null));
  // CDKTF copies objects by assignment, which loses a key named __proto__.
  const renderKey = (key: string): string => (key === '__proto__' ? '${"__proto__"}' : String(renderText(context, key)));
  return Object.fromEntries(definedEntries(value).map(([key, item]) => [renderKey(key), render(context, item)]));
}

function renderText(context: IResolveContext, text: string): unknown {
  if (!isToken(text)) return escapeTemplate(text);
  const parts = text.split(/(\$\{TfToken\[[\w:.-]+\]\})/)
    .flatMap((part, index): unknown[] => (index % 2 === 1 ? [Tokenization.reverseString(part).firstToken] : splitAtNumberTokens(part)))
    .filter((part) => part !== '');
  const last = parts.length - 1;
  const rendered = parts.map((part, index) => (typeof part === 'string' ? escapeTemplate(part, index < last) : context.resolve(part)));
  return rendered.length === 1 ? rendered[0] : rendered.join('');
}

function splitAtNumberTokens(text: string): (string | number)[] {
  const parts: (string | number)[] = [''];
  text.split(NUMBER_TOKEN).forEach((part, index) => {
    if (isNumberToken(part, index)) parts.push(Number(part), '');
    else parts[parts.length - 1] += part;
  });
  return parts;
}

/** For the parts of a `split` by `NUMBER_TOKEN`, in which every second one is a match. */
function isNumberToken(part: string, index: number): boolean {
  return index % 2 === 1 && Token.isUnresolved(Number(part));
}

export function definedEntries(value: object): [string, unknown][] {
  return Object.entries(value).filter(([, item]) => item !== undefined);
}
