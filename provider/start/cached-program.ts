import { join } from 'node:path';
import { Script } from 'node:vm';
import { CodeCache } from './code-cache';
import { PROGRAM_ROOT } from '../core/entry';
import { readDataFile } from '../install/data-file';

type Wrapper = (exports: object, load: unknown, module: object, file: string, directory: string) => void;

/**
 * One of our own program files, run with the code that earlier starts have compiled. V8 compiles a function when it is first called,
 * so the cache is written again at the exit of a process that served a new kind of call. The program cannot use `import()`.
 */
export class CachedProgram {
  private readonly calls = new Set<string>();

  public constructor(private readonly directory: string, private readonly name: string) {}

  /** Returns the program's exports. `load` is its `require`. */
  public run(load: (id: string) => unknown): unknown {
    const file = join(this.directory, this.name);
    const source = readDataFile(this.directory, this.name);
    const cache = CodeCache.open(source);
    const cached = cache?.read();
    // The wrapper takes the place of the line with `#!`, so that stack traces have the file's own lines and columns.
    const code = `(function(exports,require,module,__filename,__dirname){${source.toString().replace(/^#!/, '//')}\n})`;
    // V8 keeps the file's name in the cache, which every copy of this program shares, so the name has no directory.
    const script = new Script(code, { filename: PROGRAM_ROOT + this.name, cachedData: cached?.data });

    const known = cached && !script.cachedDataRejected ? cached.calls : [];
    process.once('exit', () => {
      const calls = [...new Set([...known, ...this.calls])];
      if (calls.length > known.length) cache?.write(() => ({ calls, data: script.createCachedData() }));
    });

    const module = { exports: {} };
    (script.runInThisContext() as Wrapper)(module.exports, load, module, file, this.directory);
    return module.exports;
  }

  public noteCall(kind: string): void {
    this.calls.add(kind);
  }
}
