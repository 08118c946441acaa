import { isDeepStrictEqual } from 'node:util';
import type { Workspace } from 'cdktf-stateful/testing';

/** The schema of each provider, by address and without descriptions. */
export async function schemasOf(app: Workspace) {
  const { stdout } = await app.runToSuccess(['providers', 'schema', '-json']);
  const all = JSON.parse(stdout, (key, value) => (/^description(_kind)?$/.test(key) && typeof value === 'string' ? undefined : value));
  return all.provider_schemas;
}

/** A part of what `terraform providers schema -json` prints. */
export type Schema = Record<string, unknown>;

/** The keys whose values hold named parts. A later version may add to those. */
const COLLECTIONS = new Set([
  'resource_schemas', 'data_source_schemas', 'ephemeral_resource_schemas', 'action_schemas', 'functions', 'attributes', 'block_types',
  'resource_identity_schemas', 'list_resource_schemas',
]);
const CONTAINERS = new Set(['provider', 'block', 'nested_type']);
/** Help text, and what a later version may gain without harm to a configuration or to state. */
const IGNORED = new Set(['description', 'description_kind', 'summary', 'version']);

const withoutHelp = (value: unknown) => JSON.parse(JSON.stringify(value ?? null, (key, item) => (IGNORED.has(key) ? undefined : item)));

/** The ways in which `current` breaks `released`: a part is gone, has another type or other flags, or is new and required. */
export function schemaBreaks(released: Schema, current: Schema, at = ''): string[] {
  const keys = [...new Set([...Object.keys(released), ...Object.keys(current)])].filter((key) => !IGNORED.has(key));
  return keys.flatMap((key) => {
    const [before, after] = [released[key], current[key]];
    if (COLLECTIONS.has(key)) return collectionBreaks((before ?? {}) as Schema, (after ?? {}) as Schema, at);
    if (CONTAINERS.has(key) && before && after) return schemaBreaks(before as Schema, after as Schema, at);
    if (isDeepStrictEqual(withoutHelp(before), withoutHelp(after))) return [];
    return [`${at}: ${key} was ${JSON.stringify(before)} and is ${JSON.stringify(after)}`];
  });
}

function collectionBreaks(released: Schema, current: Schema, at: string): string[] {
  return Object.keys({ ...released, ...current }).flatMap((name) => {
    const [before, after] = [released[name], current[name]] as (Schema | undefined)[];
    const path = at ? `${at}.${name}` : name;
    if (!after) return [`${path} is gone`];
    if (!before) return after.required || after.min_items ? [`${path} is new and required`] : [];
    return schemaBreaks(before, after, path);
  });
}
