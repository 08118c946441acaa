import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { DiagnosticError } from '../../core/diagnostic';
import { orElse } from '../../core/or-else';
import { JsonSchema } from '../../settings/types';
import { readIfThere } from '../../engine/last-synth';

/*
 * Terraform tells a provider nothing of modules, but `init` lists them all, nested ones too, in its data directory. It never takes
 * one off that list, so the types of a module that has left the configuration are still there to delete its objects.
 */

export interface HclModule {
  /** Such as `module.network.module.dns`. */
  readonly address: string;
  readonly directory: string;
}

/** The part of a module's type that is saved for when the module's files are gone: its schema, and the settings that hide values. */
export interface RememberedType {
  readonly module: string;
  readonly definition: { readonly schema: JsonSchema; readonly sensitive?: boolean; readonly sensitive_outputs?: readonly string[] };
}

/** An entry of `modules.json`. */
interface ModuleEntry {
  readonly Key: string;
  readonly Dir: string;
}

type RememberedTypes = Readonly<Record<string, RememberedType>>;

const inDataDirectory = (file: string): string => join(process.env.TF_DATA_DIR || '.terraform', file);

/** The modules that `init` has installed, without the root module, in an order that is the same on every machine. */
export function installedModules(): HclModule[] {
  const file = inDataDirectory('modules/modules.json');
  const text = readIfThere(file);
  if (!text) return [];
  const entries = orElse<ModuleEntry[] | null>(null, () => (JSON.parse(text) as { Modules: ModuleEntry[] | null }).Modules ?? []);
  if (!Array.isArray(entries)) throw new DiagnosticError(`Cannot read ${file}`, `Delete ${dirname(file)}, and run \`terraform init\`.`);
  return entries
    .filter(({ Key }) => Key !== '')
    .sort((left, right) => (left.Key < right.Key ? -1 : 1))
    .map(({ Key, Dir }) => ({ address: Key.split('.').map((name) => `module.${name}`).join('.'), directory: resolve(Dir) }));
}

/** For an error about a module's types, which may come from one that is no longer in use. */
export function removedModuleAdvice(): string {
  return 'Terraform also keeps the modules that were removed or renamed. Once such a module has no objects left in state, '
    + `delete ${inDataDirectory('modules')} and run \`terraform init\`.`;
}

/** Adds to the saved list of the types that modules have brought, and gives all of it. */
export function rememberTypes(providerName: string, current: RememberedTypes): RememberedTypes {
  const file = inDataDirectory(`${providerName}-module-types.json`);
  // The list only improves an error, so a run goes on without it.
  const before = orElse<RememberedTypes>({}, () => JSON.parse(readIfThere(file) ?? '{}') as RememberedTypes);
  const all = { ...before, ...current };
  orElse(undefined, () => {
    const text = JSON.stringify(all);
    if (text === JSON.stringify(before)) return;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, text);
    renameSync(`${file}.${process.pid}`, file);
  });
  return all;
}

/** What to do when state has objects of a type that nothing defines. */
export const MISSING_TYPE_ADVICE = 'Terraform needs the type to read and delete its objects. Put the module back and run `terraform init`, '
  + 'or put its definition into a definitions file of the root module. Then remove the resources and apply, and only then remove the type.';
