/** What `read` gives, or the fallback if it throws. */
export function orElse<T, Fallback = T>(fallback: Fallback, read: () => T): T | Fallback {
  try {
    return read();
  } catch {
    return fallback;
  }
}
