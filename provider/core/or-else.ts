/** What `read` gives, or the fallback if it throws. */
export function orElse<T>(fallback: NoInfer<T>, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}
