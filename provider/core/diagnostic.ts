/** An error for the user. `summary` is one line that says what failed, and `detail` gives the cause and the fix. */
export class DiagnosticError extends Error {
  public constructor(
    public readonly summary: string,
    public readonly detail: string,
    /** The attribute at fault, then keys and indexes within it. */
    public readonly path?: readonly (string | number)[],
  ) {
    super(`${summary}\n\n${detail}`);
  }
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** A line for each of the first items, and an indented line that counts the others. */
export function linesFor<T>(items: readonly T[], most: number, describe: (item: T) => string): string {
  const rest = items.length > most ? [`  and ${items.length - most} more`] : [];
  return [...items.slice(0, most).map((item) => describe(item)), ...rest].join('\n');
}
