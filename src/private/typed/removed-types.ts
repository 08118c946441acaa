import * as fs from 'node:fs';
import * as path from 'node:path';
import { CODE_DIRECTORY } from '../../../provider/settings/manifest';
import { Definitions, TYPES_FILE } from '../../../provider/settings/types';

/*
 * Terraform needs a type's definition to delete the last resource of that type, and synth cannot see whether state still has one. So when a
 * type is removed from the app, its definition and code stay in the stack's directory.
 */

type Types = Definitions['types'];

/** The types of earlier synths that are not among `current`, and the sources of their code. */
export function removedTypes(stackDirectory: string, current: Types): Required<Pick<Definitions, 'removed' | 'sources'>> {
  const previous = previousDefinitions(path.join(stackDirectory, TYPES_FILE));
  const removed = Object.entries({ ...previous.removed, ...previous.types }).filter(([name]) => !Object.hasOwn(current, name));
  const text = JSON.stringify(removed);
  const sources = Object.entries(previous.sources ?? {}).filter(([copy]) => text.includes(copy));
  return { removed: Object.fromEntries(removed), sources: Object.fromEntries(sources) };
}

/** Empties the stack's directory of code, except for what these types run. */
export function removeCodeExceptOf(stackDirectory: string, types: Types): void {
  const directory = path.join(stackDirectory, CODE_DIRECTORY);
  const text = JSON.stringify(types);
  const unused = (fs.existsSync(directory) ? fs.readdirSync(directory) : []).filter((name) => !text.includes(`${CODE_DIRECTORY}/${name}/`));
  for (const name of unused) fs.rmSync(path.join(directory, name), { recursive: true, force: true });
}

function previousDefinitions(file: string): Partial<Definitions> {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8')) as Definitions | null ?? {};
  } catch {
    // There was no earlier synth, or it did not finish.
    return {};
  }
}
