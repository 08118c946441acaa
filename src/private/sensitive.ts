import { IResolvable, Token } from 'cdktf';
import { computed, isToken, literal, tokensIn } from './values';
import { environmentsOf, Settings } from '../../provider/settings/settings';

/* Terraform does not tell a provider which values are sensitive, so a construct writes expressions that do. */

export function maybeSensitive(value: unknown, sensitive: boolean | undefined): IResolvable | undefined {
  return sensitive && value !== undefined ? computed((embed) => `sensitive(${embed(value)})`) : literal(value);
}

/** Whether any of these tokens is sensitive. Terraform 1.8 has `issensitive`; before it, `nonsensitive` fails on other values. */
export function anySensitive(tokensExpression: string): string {
  const joined = `jsonencode(${tokensExpression})`;
  return `try(issensitive(${joined}), can(nonsensitive(${joined})))`;
}

/** An expression for the keys of a map whose values are sensitive. */
export function sensitiveKeys(map: string): string {
  return `[for key in keys(${map}) : key if ${anySensitive(`${map}[key]`)}]`;
}

/** A list has no keys, so it is put under the key `desired`. Listing any key as sensitive keeps a list's items out of messages. */
export function partWithTokens(desired: unknown): Record<string, unknown> | undefined {
  if (isToken(desired)) return desired as Record<string, unknown>;
  if (typeof desired !== 'object') return undefined;
  const entries = Object.entries(Array.isArray(desired) ? { desired } : (desired as object)).filter(
    ([, value]) => tokensIn(value).length > 0,
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The argument `sensitive_variables` for these settings, if any variable could be sensitive. It is null unless one is. */
export function sensitiveVariables(...settings: readonly Settings[]): string[] | undefined {
  const parts = settings.flatMap(environmentsOf).flatMap((environment) => partWithTokens(environment) ?? []);
  if (parts.length === 0) return undefined;
  return Token.asList(computed((embed) => {
    // A token for a whole environment may be null.
    const names = parts.map((part) => `try(${sensitiveKeys(embed(part))}, [])`);
    return `${anySensitive(embed(parts))} ? distinct(concat(${names.join(', ')})) : null`;
  }));
}
