import * as path from 'node:path';

/** A handler module that is not Python is JavaScript or TypeScript. */
export function isPythonModule(path: string): boolean {
  return /\.py$/i.test(path);
}

/** With this argument, a program loads and serves the handler module whose path follows it. */
export const MODULE_HOST_ARGUMENT = '--host-module';

/** The prefix that synth gives the paths in a bundle's source map, so that Node leaves them as they are. */
export const SOURCE_ROOT = 'app:///';

/** The program files that are installed beside the provider's main file. They are separate so that Node need not parse them at start-up. */
export const COMPANIONS = ['service.js', 'documents.js', 'module-host.js'] as const;

/** What the provider's version is made from. A single executable holds them all. */
export const INSTALLED_PROGRAMS = ['provider.js', 'helper.js', ...COMPANIONS] as const;

/** The program that hosts handler modules for `program`. The provider uses a small companion file; other programs host them themselves. */
export function moduleHostOf(program: string): string {
  return path.basename(program) === 'service.js' ? path.join(path.dirname(program), 'module-host.js') : program;
}

/** `programs` is the directory that holds the provider. */
export function loadCompanion(programs: string, file: typeof COMPANIONS[number]): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would be bundled
  return require(path.join(programs, file));
}

/** In a stack trace, it comes before the name of one of our programs that runs from the code cache. */
export const PROGRAM_ROOT = 'stateful-program:';
