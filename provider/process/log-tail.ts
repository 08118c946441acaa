const TAIL_LENGTH = 4096;

/** The end of a log. Redact first: a secret that is cut in two can no longer be recognised. */
export function tailOf(redacted: string): string {
  return redacted.slice(-TAIL_LENGTH).replace(/^[\udc00-\udfff]/, '');
}
