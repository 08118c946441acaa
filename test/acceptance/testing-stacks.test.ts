import * as fs from 'node:fs';
import * as path from 'node:path';
import { transformSync } from 'esbuild';
import { ROOT } from './support';
import { CdktfApp } from './support/cdktf-app';

// The example's pytest and `terraform test` files need the wheel, so languages.test.ts runs them.
test('the jest example passes, and its snapshot is that of the Python example', async () => {
  const app = new CdktfApp().installUnpacked().copyExample('testing-stacks');
  for (const name of ['stack', 'stack.test']) {
    app.write(`${name}.js`, transformSync(app.read(`${name}.ts`), { loader: 'ts', format: 'cjs' }).code);
    fs.rmSync(app.path(`${name}.ts`));
  }
  const jest = [process.execPath, path.join(ROOT, 'node_modules/jest/bin/jest.js'), '--ci=false', '--config', '{"transform":{}}'];
  expect((await app.run(jest)).output).toMatch(/Tests: +2 passed, 2 total/);
  const recorded = app.read('__snapshots__/stack.test.js.snap').replace(/\\(.)/g, '$1');
  expect(recorded).toContain(app.read('snapshot.json').trim());
});
