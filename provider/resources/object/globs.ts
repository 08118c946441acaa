import { readdirSync, realpathSync, Stats, statSync } from 'node:fs';
import { isAbsolute, posix, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';

const WILDCARD = /[*?[]/;

/** Only the syntax that is documented. Braces are expanded beforehand, as each alternative has its own directory to search. */
const SYNTAX = {
  dot: true, posix: true, nobrace: true, noextglob: true, nonegate: true, literalBrackets: false, fastpaths: false, flags: 's',
};

/** Files that tools leave in a checkout differ between machines, so a glob matches them only if it names them explicitly. */
const LEFT_BY_TOOLS = /^(\.git|node_modules|__pycache__|\.DS_Store|\.terraform|terraform\.d|cdktf\.out|.*\.tfstate(\..*)?)$/;

/** A pattern for files, with `*`, `?`, `**`, `[abc]` and `{a,b}`. Its paths are relative to `directory`, with forward slashes. */
export class Glob {
  private readonly alternatives: readonly { readonly steps: readonly string[]; readonly pattern: RegExp }[];

  public constructor(public readonly text: string, private readonly directory: string) {
    this.alternatives = expandBraces(text).map((one) => {
      const path = (isAbsolute(one) ? relative(directory, one) : one).split(sep).join('/');
      const steps = posix.normalize(path).split('/').filter((step) => step !== '' && step !== '.');
      // A directory that is named without a wildcard stands for all that is in it.
      if (!WILDCARD.test(path)) steps.push('**');
      // To picomatch, these characters would be those of a regular expression.
      return { steps, pattern: picomatch.makeRe(withPlainParents(steps.join('/')).replace(/[()|"+\\]/g, '\\$&'), SYNTAX) };
    });
  }

  public matches(path: string): boolean {
    return this.alternatives.some(({ pattern }) => pattern.test(withPlainParents(path.normalize())));
  }

  /** Returns the paths of the matching files. Symbolic links are followed. */
  public findFiles(): string[] {
    return this.alternatives.flatMap(({ steps }) => {
      const fixed = steps.findIndex((step) => WILDCARD.test(step));
      const depth = steps.includes('**') ? Infinity : steps.length - fixed;
      const walk = (path: string, ancestors: readonly string[]): string[] => {
        const full = resolve(this.directory, path);
        const stats = statIfThere(full);
        if (!stats?.isDirectory()) return stats?.isFile() && this.matches(path) ? [path] : [];
        const real = realpathSync(full);
        if (ancestors.length >= depth || ancestors.includes(real)) return [];
        return readdirSync(full).filter((name) => !LEFT_BY_TOOLS.test(name) || steps.includes(name))
          .flatMap((name) => walk(posix.join(path, name), [...ancestors, real]));
      };
      return walk(steps.slice(0, fixed).join('/'), []);
    });
  }
}

/** In picomatch no wildcard matches `..`, but a glob that excludes files must reach those outside the directory too. */
function withPlainParents(path: string): string {
  return path.replace(/(?<=^|\/)\.\.(?=\/|$)/g, '\u2025');
}

function expandBraces(text: string): string[] {
  const [, before, choices, after] = /^(.*)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(text) ?? [];
  return choices === undefined ? [text] : choices.split(',').flatMap((choice) => expandBraces(before + choice + after));
}

function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
