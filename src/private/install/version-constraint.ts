/** Whether a version meets a Terraform constraint such as `>= 1.2, < 2.0`. One that cannot be read is not met. */
export function satisfies(version: string, constraint: string): boolean {
  return constraint.split(',').every((term) => satisfiesTerm(version, term.trim()));
}

function satisfiesTerm(version: string, term: string): boolean {
  const match = /^(~>|>=|<=|!=|>|<|=)?\s*v?(\d+(?:\.\d+){0,2})(-[\w.-]+)?$/.exec(term);
  if (!match) {
    return false;
  }
  const [, operator = '=', boundNumbers, boundPrerelease = ''] = match;
  const [numbers] = version.split('-');
  const actual = numbers.split('.').map(Number);
  const bound = boundNumbers.split('.').map(Number);
  const order = actual.map((part, index) => part - (bound[index] ?? 0)).find((difference) => difference !== 0) ?? 0;
  const equal = order === 0 && version.slice(numbers.length) === boundPrerelease;

  switch (operator) {
    case '=': return equal;
    case '!=': return !equal;
    case '>': return order > 0;
    case '>=': return order >= 0;
    case '<': return order < 0;
    case '<=': return order <= 0;
    // `~>` lets only the last given part grow, and never the major version.
    default: return order >= 0 && bound.slice(0, Math.max(bound.length - 1, 1)).every((part, index) => part === actual[index]);
  }
}
