/** Shorter names are too often one letter from another word. */
const SHORTEST_WITH_SLIP = 6;

/** The known name that an unknown one is a slip for: in letter case, in separators, or in one letter. */
export function meantName(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return undefined;
  const fold = (text: string): string => text.toLowerCase().replace(/[-_]/g, '');
  const given = fold(name);
  return known.find((other) => (other.length < SHORTEST_WITH_SLIP ? given === fold(other) : isWithinOneSlip(given, fold(other))));
}

/** A letter added, dropped or changed, or two that have changed places. */
export function isWithinOneSlip(left: string, right: string): boolean {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  const swapped = left[at] === right[at + 1] && left[at + 1] === right[at];
  return [[1, 0], [0, 1], [1, 1], ...swapped ? [[2, 2]] : []].some(([skip, other]) => left.slice(at + skip) === right.slice(at + other));
}
