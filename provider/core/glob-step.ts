export const WILDCARD = /[*?[]/;

/** The regular expression for one step of a glob, with the slash before it. */
export function patternOf(step: string): string {
  if (step === '**') return '(?:/[^/]+)*';
  return `/${step.replace(/\[([!^]?)([^\]]+)\]|\*+|[?$()+.[\\\]^{|}]/g, (match, negation?: string, members?: string) => {
    if (members !== undefined) return `[${negation ? '^/' : ''}${members.replace(/[\\^]/g, '\\$&')}]`;
    return match === '?' ? '[^/]' : match.startsWith('*') ? '[^/]*' : `\\${match}`;
  })}`;
}
