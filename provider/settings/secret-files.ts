import { readFileSync, statSync } from 'node:fs';
import { BundleFile, IGNORE_FILE } from '../core/bundle/archive';
import { DiagnosticError } from '../core/diagnostic';
import { orElse } from '../core/or-else';
import { CODE_ATTRIBUTES, secretsOf, Settings } from './settings';

/** Refuses bundled files that are also the source of a secret, which must stay out of state. Paths are from the current directory. */
export function refuseSecretFiles(settings: Settings, bundled: readonly BundleFile[]): void {
  if (bundled.length === 0) return;
  for (const { file } of [settings, ...CODE_ATTRIBUTES.map((name) => settings[name])].flatMap(secretsOf)) {
    const secret = file === undefined ? undefined : contentOf(file);
    const copy = secret?.length ? bundled.find(({ content }) => content.equals(secret)) : undefined;
    if (!copy) continue;
    throw new DiagnosticError(
      `The bundled file ${copy.name} holds the secret that is read from ${file}`,
      `A bundle is copied into state. Move the file out of it, or list it in a file ${IGNORE_FILE} at the top of the bundle.`,
    );
  }
}

function contentOf(file: string): Buffer | undefined {
  // Reading a pipe would consume the secret. The file may not exist until the command runs.
  return orElse(undefined, () => (statSync(file).isFile() ? readFileSync(file) : undefined));
}
