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
