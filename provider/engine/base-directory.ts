import { readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { readIfThere } from './last-synth';
import { APP_ROUTE_FILE, STACK_PATH_FILE } from '../settings/manifest';
import { orElse } from '../core/or-else';
import { Settings } from '../settings/settings';

/** The part of the `manifest.json` in CDKTF's output directory that says where the stacks are. */
interface OutputManifest {
  readonly stacks: Readonly<Record<string, { readonly workingDirectory: string }>>;
}

let forConstructs: string | undefined;
let appRoute: string | undefined;

/** The default working directory of commands. For plain HCL it is Terraform's. */
export function baseDirectory({ construct }: Settings): string {
  return construct ? forConstructs ??= directoryForStack(process.cwd()) : process.cwd();
}

/** Whether commands run in a stack's directory that has been copied away from its app. */
export function isInStackDirectory(settings: Settings): boolean {
  return Boolean(settings.construct) && baseDirectory(settings) === process.cwd() && (appRoute ??= routeFrom(process.cwd())) !== '.';
}

/**
 * The app's directory. If the stack's directory has been copied somewhere on its own, the recorded route to the app would lead to
 * an unrelated place, so this gives the stack's directory instead.
 */
export function directoryForStack(stack: string): string {
  return hasPathOfSynth(stack) || isInOutputDirectory(stack) ? resolve(stack, routeFrom(stack)) : stack;
}

function routeFrom(stack: string): string {
  return readIfThere(join(stack, APP_ROUTE_FILE)) ?? '.';
}

/** Whether the stack's path still ends as it did at synth, for example in `cdktf.out/stacks/NAME`. */
function hasPathOfSynth(stack: string): boolean {
  const end = readIfThere(join(stack, STACK_PATH_FILE));
  return !end || `/${realpathSync(stack).split(sep).join('/')}`.endsWith(`/${end}`);
}

/** Whether the stack is still inside CDKTF's output directory, which may have been renamed, for example as a CI artifact. */
function isInOutputDirectory(stack: string): boolean {
  const own = `${basename(dirname(stack))}/${basename(stack)}`;
  return orElse(false, () => {
    const { stacks } = JSON.parse(readFileSync(join(stack, '../../manifest.json'), 'utf8')) as OutputManifest;
    return Object.values(stacks).some(({ workingDirectory }) => workingDirectory.replaceAll('\\', '/') === own);
  });
}
