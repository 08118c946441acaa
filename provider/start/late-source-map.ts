import { compileModule } from '../install/compile';

const MAP_COMMENT = '\n//# sourceMappingURL=';

/**
 * Runs CommonJS code that ends in an inline source map, and returns its exports. Node would parse the map at once, which takes
 * longer than to load the code. So it gets the map only when it first writes a stack trace that has a frame in this file.
 */
export function runWithLateSourceMap(source: Buffer, file: string): unknown {
  const run = (text: string): unknown => compileModule(text, file, () => undefined);
  const start = source.lastIndexOf(MAP_COMMENT);
  // Node has this function since 20.12.
  const usual = Error.prepareStackTrace as typeof Error.prepareStackTrace | undefined;
  if (!usual || start < 0) {
    process.setSourceMapsEnabled(true);
    return run(source.toString());
  }

  // Node keeps a map for as long as the module that brought it.
  let mapModule: unknown;
  Error.prepareStackTrace = (error, frames): unknown => {
    if (!mapModule && frames.some((frame) => frame.getFileName() === file)) {
      process.setSourceMapsEnabled(true);
      mapModule = run(`module.exports=module;${source.toString('utf8', start)}`);
    }
    return usual(error, frames);
  };
  return run(source.toString('utf8', 0, start));
}
