export const MAX_VALUE_BYTES = 8 * 1024 * 1024;

/** The classic wiring carries values in the environment of Terraform's `local-exec`. */
export const MAX_CLASSIC_VALUE_BYTES = 512 * 1024;

export const MAX_DEPTH = 64;

/** `512 KiB`, `8 MiB`. */
export function formatBytes(bytes: number): string {
  return bytes >= 1024 * 1024 ? `${Number((bytes / 1024 / 1024).toFixed(1))} MiB` : `${Math.ceil(bytes / 1024)} KiB`;
}
