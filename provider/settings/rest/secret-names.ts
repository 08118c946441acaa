import { bareName } from './lists';

const SECRET = new RegExp('(password|passwd|passphrase|secret|token|(private|api|secret|access|auth|subscription|signing|encryption)key)s?'
  + '(value|string|text|data|hash|pem|base64|json|plain|plaintext|confirm|confirmation|\\d+)?$');
/** These tokens mark a place in a list, or guard a browser against forged requests. */
const HARMLESS_TOKEN = /(page|next|continuation|pagination|skip|sync|idempotency|csrf|xsrf|atlassian)token$/;
const QUESTION = /^_*(has|is|Has|Is)([A-Z_-])/;

/** Whether a name says that its value is a secret, as `adminPassword` does. `token_type` and `has_password` only describe one. */
export function namesSecret(name: string): boolean {
  const bare = bareName(name);
  return SECRET.test(bare) && !HARMLESS_TOKEN.test(bare) && !QUESTION.test(name);
}
