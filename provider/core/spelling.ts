/** Shorter names must match exactly, because they are too often one letter away from a different word. */
const MIN_TYPO_LENGTH = 6;

/** The known name that `name` is a misspelling of: it differs only in letter case, in separators, or by one typo. */
export function meantName(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return undefined;
  const fold = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const given = fold(name);
  return known.find((other) => (other.length < MIN_TYPO_LENGTH ? given === fold(other) : isWithinOneSlip(given, fold(other))));
}

/** Whether two names differ by at most one letter that is added, dropped or changed, or by two neighbouring letters that are swapped. */
export function isWithinOneSlip(left: string, right: string): boolean {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  const swapped = left[at] === right[at + 1] && left[at + 1] === right[at];
  return [[1, 0], [0, 1], [1, 1], ...swapped ? [[2, 2]] : []].some(([skip, other]) => left.slice(at + skip) === right.slice(at + other));
}

/** The words of a name in camel case or with separators, in lower case. */
export function wordsOf(name: string): string[] {
  return name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase().split(/[^a-z\d]+/).filter(Boolean);
}
