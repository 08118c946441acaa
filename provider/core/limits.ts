export const MAX_VALUE_BYTES = 8 * 1024 * 1024;

/** The classic wiring carries values in the environment of Terraform's `local-exec`. */
export const MAX_CLASSIC_VALUE_BYTES = 512 * 1024;

/** The longest line that a worker or a module's host may write. Escapes make a line longer than the value in it. */
export const MAX_LINE_BYTES = 3 * MAX_VALUE_BYTES;

/** Each object keeps a compressed copy of a bundle in state. */
export const MAX_BUNDLE_BYTES = 4 * 1024 * 1024;
export const MAX_BUNDLE_FILES = 1000;

export const MAX_DEPTH = 64;

/** `512 KiB`, `8 MiB`. */
export function formatBytes(bytes: number): string {
  return bytes >= 1024 * 1024 ? `${Number((bytes / 1024 / 1024).toFixed(1))} MiB` : `${Math.ceil(bytes / 1024)} KiB`;
}

export function overLimitAdvice(limit: number): string {
  const advice = limit < MAX_VALUE_BYTES ? `StatefulObject takes up to ${formatBytes(MAX_VALUE_BYTES)}.` : 'Give a path or a digest.';
  return `the limit is ${formatBytes(limit)}. ${advice}`;
}

/** How long a REST API may take, by default, to show a create or an update. */
export const READ_AFTER_CREATE_SECONDS = 30;
