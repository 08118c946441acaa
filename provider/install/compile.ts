import Module from 'node:module';

type Compilable = Module & { _compile(source: string, file: string): void };

/** Runs CommonJS code as if it were in `file`, and returns its exports. Unlike `node:vm`, this honours an inline source map. */
export function compileModule(source: string, file: string, load: (id: string) => unknown): unknown {
  const program = new Module(file) as Compilable;
  program.require = load;
  program._compile(source, file);
  return program.exports;
}
