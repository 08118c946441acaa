import { randomBytes, scrypt } from 'node:crypto';
import { unescape } from 'node:querystring';
import { promisify } from 'node:util';

/*
 * Terraform gives a refresh no write-only values, yet read may then give one inside an output. To recognise it, state keeps its length and
 * a digest. As in a password file, the digest is salted and slow to compute. It is also short, so that very many values share it.
 */

/** A released format. Each item is `LENGTH:DIGEST`, and the newest is last. */
export interface WriteOnlyDigests {
  readonly salt: string;
  readonly items: readonly string[];
}

const DIGEST_BYTES = 4;
/** An ephemeral value can be different in each update, and only recent ones are likely to come back. */
const EARLIER_KEPT = 4;
/** A shorter value would be found in most outputs, and its digest would give it away. */
const SHORTEST = 4;
/** Each digest takes about 50 ms. */
const MAX_CANDIDATES = 100;

export async function withDigestsOf(values: readonly string[], earlier?: WriteOnlyDigests): Promise<WriteOnlyDigests | undefined> {
  const long = [...new Set(values.map((value) => value.trim().normalize()))].filter((value) => value.length >= SHORTEST);
  if (long.length === 0) return earlier;
  const salt = earlier?.salt ?? randomBytes(16).toString('base64');
  const items = await Promise.all(long.map((value) => itemFor(value, salt)));
  return { salt, items: [...(earlier?.items ?? []).filter((item) => !items.includes(item)).slice(-EARLIER_KEPT), ...items] };
}

/** Whether a text has one of the values, as whole words and perhaps URL-encoded. It is `undefined` if there is too much to try. */
export async function holdsWriteOnly(texts: readonly string[], { salt, items }: WriteOnlyDigests): Promise<boolean | undefined> {
  const lengths = new Set(items.map((item) => parseInt(item, 10)));
  const candidates = new Set<string>();
  for (const text of new Set(texts.flatMap((each) => [each, unescape(each)]))) {
    const isEdge = (at: number): boolean => at === 0 || !/^[\p{L}\p{N}]{2}$/u.test(text.slice(at - 1, at + 1));
    for (const length of lengths) {
      for (let at = 0; at + length <= text.length; at++) {
        if (isEdge(at) && isEdge(at + length)) candidates.add(text.slice(at, at + length));
        if (candidates.size > MAX_CANDIDATES) return undefined;
      }
    }
  }
  return (await Promise.all([...candidates].map((text) => itemFor(text, salt)))).some((item) => items.includes(item));
}

async function itemFor(text: string, salt: string): Promise<string> {
  return `${text.length}:${(await promisify(scrypt)(text, salt, DIGEST_BYTES) as Buffer).toString('hex')}`;
}
