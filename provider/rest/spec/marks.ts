import { outline } from './path-shapes';
import { Found } from './spec';
import { DiagnosticError } from '../../core/diagnostic';
import { namesSecret } from '../../settings/rest/secret-names';
import { JsonSchema } from '../../settings/types';
import { isOn } from '../../schema/flatten';
import { schemaWalker, strayKeywords } from '../../schema/stray-keywords';

/** Specs often misspell other flags, such as `readOnly`, and that does no harm. */
const SAFETY_FLAGS = ['x-sensitive', 'x-replace', 'writeOnly'];
/** "The encoded secret key" is one, and "The name of the secret key" is not. */
const SAYS_SECRET_KEY = /^((?!(of|for|to|in|from|with)\b)[\w-]+ ){0,4}(secret|private) key\b(?!'s| (name|id|ref))/i;

/**
 * What a value in a spec says about being a secret, by its keywords or else by the name of its property. Keywords that would be ignored
 * are kept, for an override to settle. A vendor's own extension for secrets, such as `x-ms-secret`, needs none.
 */
export function marksOf(keywords: JsonSchema, name = ''): JsonSchema {
  const strays = strayKeywords(keywords).filter(({ meant }) => SAFETY_FLAGS.includes(meant));
  const vendors = strays.filter(({ keyword, meant }) => meant !== 'x-replace' && /^(x-|format:)/.test(keyword));
  const declared = 'x-sensitive' in keywords ? isOn(keywords['x-sensitive']) : undefined;
  const isSecret = namesSecret(name) || (/key$/i.test(name) && SAYS_SECRET_KEY.test(String(keywords.description)));
  const sensitive = declared ?? (vendors.length > 0 || (isSecret && canHoldSecret(keywords, name)) || undefined);
  return {
    ...Object.fromEntries(strays.filter((stray) => !vendors.includes(stray)).map(({ keyword }) => [keyword, true])),
    ...keywords.format === 'password' && { format: 'password' },
    ...sensitive && { 'x-sensitive': true },
  };
}

/** In a collection such as `/secrets` or `/secret/data`, it is the object's `value` or `data` that is the secret. */
export function withSecretContent({ itemPath }: Found, properties: Record<string, JsonSchema>): Record<string, JsonSchema> {
  const collection = outline(itemPath).split('/').filter((segment) => /^(?!(data|values?)$)\w/.test(segment)).at(-1) ?? '';
  if (!namesSecret(collection)) return properties;
  return Object.fromEntries(Object.entries(properties).map(([name, property]) =>
    [name, /(data|value|content|payload)$/i.test(name) && !/^meta/i.test(name) ? { ...property, 'x-sensitive': true } : property]));
}

/** A spec from before `writeOnly` can say so only in words. */
export function saysWriteOnly({ description }: JsonSchema): boolean {
  return /\b(is|as) an? write-only (\w+ )?(field|property|attribute)\b|(^|\. )(write-only|input only)\./i.test(String(description));
}

/** A flag, a choice or a count, such as `max_tokens`, is a setting about secrets. */
function canHoldSecret({ type, enum: choices }: JsonSchema, name: string): boolean {
  return type !== 'boolean' && choices === undefined && !((type === 'integer' || type === 'number') && /s$/i.test(name));
}

/** Refuses the keywords of a spec that would be ignored, and that no override has settled. */
export function refuseUnsettled(schema: JsonSchema): void {
  schemaWalker(schema, (keywords, property) => {
    const [stray] = strayKeywords(keywords);
    if (!stray) return;
    const override = stray.meant.replace(/^x-/, '');
    throw new DiagnosticError(
      `The property "${property}" has the keyword ${stray.keyword} in the spec`,
      `It would be ignored. Give the property the override ${override}, as true or false, in overrides. `
      + `Or correct the keyword to ${stray.meant}, in the spec or with an overlay (overlayFile).`,
    );
  })(schema);
}
