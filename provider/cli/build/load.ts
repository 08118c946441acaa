import * as fs from 'node:fs';
import * as path from 'node:path';
import type { ProviderDefinition } from '../../sdk/provider';
import { compileModule } from '../../install/compile';
import { DEFINITION_FILE } from '../../install/definition';
import { evaluateDefinition, loadFailure } from '../../sdk/runtime/evaluate';
import { packApi } from '../../sdk/runtime/openapi/archive';
import { apiOf, withApi } from '../../sdk/runtime/openapi/expand';
import { literal } from '../generate/source-text';
import { bundleDefinition, DefinitionBundle } from './bundle';

interface LoadedBundle extends DefinitionBundle {
  readonly definition: ProviderDefinition;
  /** Packs the types from an OpenAPI spec, if the provider has any. */
  archive?(): Buffer;
}

interface Entry {
  readonly bundle: DefinitionBundle;
  readonly definition: unknown;
  readonly file: string;
}

/** The default export of an author's entry, not yet checked. It comes from the same bundle as a built provider's. */
export async function loadDefinition(entry: string): Promise<ProviderDefinition> {
  return (await loadBundle(entry)).definition;
}

/** Bundles an author's entry, and runs the bundle. The types from a spec are not read yet. */
export async function runEntry(entry: string, forDebugger = false): Promise<Entry> {
  if (!fs.statSync(entry, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`There is no file ${entry}. Name the file whose default export is \`defineProvider(...)\`.`);
  }
  const file = fs.realpathSync(entry);
  const bundle = await bundleDefinition(file, forDebugger);
  process.setSourceMapsEnabled(true);
  let definition: unknown;
  try {
    const wrapped = compileModule(bundle.code, path.join(path.dirname(file), DEFINITION_FILE), () => undefined);
    definition = await evaluateDefinition(wrapped, file);
  } catch (error) {
    throw new Error(`${entry} failed as it was loaded: ${loadFailure(error)}`);
  }
  if (definition === undefined) throw new Error(`${entry} has no default export. End it with \`export default defineProvider({ ... })\`.`);
  return { bundle, definition, file };
}

export async function loadBundle(entry: string, forDebugger = false): Promise<LoadedBundle> {
  const { bundle, definition, file } = await runEntry(entry, forDebugger);
  const api = apiOf(definition, path.dirname(file));
  if (!api) return { ...bundle, definition: definition as ProviderDefinition };
  const archive = (): Buffer => packApi(definition as ProviderDefinition, api, literal);
  return { ...bundle, code: withFlag(bundle.code, 'hasApi'), definition: withApi(definition, api), archive };
}

/** The source map's comment stays the last line. */
function withFlag(code: string, name: string): string {
  const end = code.lastIndexOf('//# sourceMappingURL=');
  return `${code.slice(0, end)}module.exports.${name}=true;\n${code.slice(end)}`;
}
