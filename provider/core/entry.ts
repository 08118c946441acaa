import * as path from 'node:path';

/** Any other handler module is JavaScript or TypeScript. */
export function isPythonModule(path: string): boolean {
  return /\.py$/i.test(path);
}

/** Makes a program a host for the handler module whose path follows. */
export const MODULE_HOST_ARGUMENT = '--host-module';

/** The prefix that synth gives the paths in a bundle's source map, so that Node leaves them as they are. */
export const SOURCE_ROOT = 'app:///';

/** The program files that lie beside the provider's own. Node parses all of a file, so what is not needed at once stays out of it. */
export const COMPANIONS = ['service.js', 'documents.js', 'module-host.js'] as const;

/** What the provider's version is made from. A single executable holds them all. */
export const INSTALLED_PROGRAMS = ['provider.js', 'helper.js', ...COMPANIONS] as const;

/** The file that hosts modules for `program`. The provider has a small one beside it, and any other program is its own. */
export function moduleHostOf(program: string): string {
  return path.basename(program) === 'service.js' ? path.join(path.dirname(program), 'module-host.js') : program;
}

/** `programs` is the directory that holds the provider. */
export function loadCompanion(programs: string, file: typeof COMPANIONS[number]): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would be bundled
  return require(path.join(programs, file));
}
