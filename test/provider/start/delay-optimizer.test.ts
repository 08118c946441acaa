import { spawnSync } from 'node:child_process';
import { buildSync } from 'esbuild';

test('the flags change only in a long run, and are those of the start again when the code cache is written', () => {
  const contents = `
    import { cachedDataVersionTag } from 'node:v8';
    import { delayOptimizer } from '../../../provider/start/delay-optimizer';
    const first = cachedDataVersionTag();
    const report = () => console.log(cachedDataVersionTag() === first ? 'usual' : 'changed');
    process.once('exit', report);
    const countCall = delayOptimizer();
    for (const calls of [5, 100]) {
      for (let call = 0; call < calls; call++) countCall();
      report();
    }`;
  const [program] = buildSync({ stdin: { contents, resolveDir: __dirname }, bundle: true, platform: 'node', write: false }).outputFiles;
  const { stdout, stderr } = spawnSync(process.execPath, { input: program.text, encoding: 'utf8' });
  const inLongRun = process.versions.node.startsWith('20.') ? 'changed' : 'usual';
  expect({ stdout, stderr }).toEqual({ stdout: `usual\n${inLongRun}\nusual\n`, stderr: '' });
});
