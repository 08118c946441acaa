import { isDeepStrictEqual } from 'node:util';
import { STATE_FILE, Workspace } from './workspace';

export interface ImportCheck {
  /** The address of the resource to import, such as `stateful_object.user`. */
  readonly address: string;
  /** The ID to import. Default: the resource's `id` in state. */
  readonly id?: string | ((workspace: Workspace) => string);
  /** The attributes, or keys within them, to leave out of the comparison because read cannot return them: `outputs.password`. */
  readonly ignore?: readonly string[];
}

/** The provider's internal attributes, which are never compared. */
const INTERNAL = ['memo', 'construct'];

interface Shown {
  readonly values?: { readonly root_module: Module };
}

interface Module {
  readonly resources?: readonly { readonly address: string; readonly values: Record<string, unknown> }[];
  readonly child_modules?: readonly Module[];
}

/** Removes a resource from state, imports it, compares the result with the earlier attributes, and then restores the state. */
export async function checkImport(workspace: Workspace, check: ImportCheck, variables: readonly string[]): Promise<void> {
  const { address, id: given, ignore = [] } = check;
  const applied = await attributesOf(workspace, address);
  const id = typeof given === 'function' ? given(workspace) : given ?? String(applied.id);
  const state = workspace.read(STATE_FILE);
  try {
    await workspace.runToSuccess(['state', 'rm', address]);
    await workspace.runToSuccess(['import', '-no-color', '-input=false', ...variables, address, id]);
    let imported = await attributesOf(workspace, address);
    // If the import recorded only the ID, the next apply reads the object.
    if (imported.desired === null) {
      await workspace.apply([...variables, `-target=${address}`]);
      imported = await attributesOf(workspace, address);
    }
    const paths = differingPaths(applied, imported).filter(
      (path) => ![...INTERNAL, ...ignore].some((key) => `${path}.`.startsWith(`${key}.`)),
    );
    // Values may be sensitive, and a test's log is seldom private.
    if (paths.length > 0) throw new Error(`Importing ${address} gave other values than apply did for: ${paths.join(', ')}.`);
  } finally {
    workspace.write(STATE_FILE, state);
  }
}

async function attributesOf(workspace: Workspace, address: string): Promise<Record<string, unknown>> {
  const { values } = JSON.parse((await workspace.runToSuccess(['show', '-json'])).stdout) as Shown;
  const all = (module: Module = {}): NonNullable<Module['resources']> => [
    ...(module.resources ?? []),
    ...(module.child_modules?.flatMap((child) => all(child)) ?? []),
  ];
  const resources = all(values?.root_module);
  const found = resources.find((resource) => resource.address === address);
  if (!found) throw new Error(`State has no ${address}. It has: ${resources.map((resource) => resource.address).join(', ')}.`);
  return found.values;
}

function differingPaths(left: unknown, right: unknown, path: string[] = []): string[] {
  const isObject = (value: unknown): value is Record<string, unknown> =>
    typeof value === 'object' && value !== null && !Array.isArray(value);
  if (!isObject(left) || !isObject(right)) return isDeepStrictEqual(left ?? null, right ?? null) ? [] : [path.join('.')];
  return Object.keys({ ...left, ...right }).flatMap((key) => differingPaths(left[key], right[key], [...path, key]));
}
