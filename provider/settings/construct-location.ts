/*
 * The `construct` argument, which links a Terraform block to its construct in a CDKTF app: `stateful_object.user["ann"] app/user`. It is
 * one string because Terraform rewrites all of state after each resource, and an object there would be five times the size. It is stored in
 * state, so its format must not change.
 */

export interface ConstructLocation {
  /** The block's address, which is the key of its entry in the manifest. */
  readonly address: string;
  /** The address with its key, under `count` or `forEach`, for a resource whose ID is not ours to choose. */
  readonly instance: string;
  /** The construct's path, for messages. */
  readonly path: string;
}

const LOCATION = /^(([^\s[]*)(?:\[(?:"(?:[^"\\]|\\.)*"|\d+)\])?) ?(.*)$/s;

/** `key` is JSON. */
export function writeLocation(path: string, address: string, key?: string): string {
  return `${address}${key === undefined ? '' : `[${key}]`} ${path}`;
}

export function readLocation(construct: string): ConstructLocation {
  const [, instance, address, path] = LOCATION.exec(construct) as RegExpExecArray;
  return { address, instance, path };
}
