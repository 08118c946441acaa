const PLAIN_JSON = /^(application\/json\s*(;\s*charset=[^;]*)?|\*\/\*|application\/\*)$/i;
const OTHER_JSON = /^[\w.+-]+\/[\w.+-]*json(\s*;[\x20-\x7e]*)?$/i;

/** The Accept header that suits every operation, from the media types that each offers. Nothing, if the default does. */
export function acceptFor(offers: readonly (readonly string[])[]): string | undefined {
  const offersPlain = (types: readonly string[]): boolean => types.some((type) => PLAIN_JSON.test(type));
  const others = offers.filter((types) => !offersPlain(types)).flatMap((types) => types.find((type) => OTHER_JSON.test(type)) ?? []);
  if (others.length === 0) return undefined;
  return [...offers.some(offersPlain) ? ['application/json'] : [], ...new Set(others)].join(', ');
}
