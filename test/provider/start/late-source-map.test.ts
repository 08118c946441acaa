import { execFileSync } from 'node:child_process';
import { buildSync, transformSync } from 'esbuild';

test('stack traces have the lines of the source, from the first one on and after a garbage collection', () => {
  const { code } = transformSync('\n\nexport const fail = () =>\n  new Error("no");', {
    sourcefile: 'app:///provider.ts', sourcemap: 'inline', format: 'cjs', minify: true,
  });
  const contents = `
    import { findSourceMap } from 'node:module';
    import { runWithLateSourceMap } from '../../../provider/start/late-source-map';
    const file = require('node:path').resolve('definition.js');
    const { fail } = runWithLateSourceMap(Buffer.from(${JSON.stringify(code)}), file);
    console.log(new Error('ours').stack.split('\\n')[0], findSourceMap(file));
    console.log(fail().stack.split('\\n')[1]);
    setTimeout(() => {
      gc();
      console.log(fail().stack.split('\\n')[1]);
    });`;
  const [{ text }] = buildSync({ stdin: { contents, resolveDir: __dirname }, bundle: true, platform: 'node', write: false }).outputFiles;
  const frame = expect.stringContaining('app:///provider.ts:4:3');
  expect(execFileSync(process.execPath, ['--expose-gc'], { input: text, encoding: 'utf8' }).split('\n'))
    .toEqual(['Error: ours undefined', frame, frame, '']);
});
