import * as fs from 'node:fs';
import * as path from 'node:path';
import { ROOT } from './support';
import { CdktfApp } from './support/cdktf-app';

test('in a built clone, the cdktf CLI runs the basic example and leaves nothing to commit', async () => {
  const clone = new CdktfApp();
  for (const file of ['.gitignore', 'cdktf.json', 'package.json', 'examples/basic', 'scripts', 'lib']) {
    fs.cpSync(path.join(ROOT, file), clone.path(file), { recursive: true });
  }
  fs.symlinkSync(path.join(ROOT, 'node_modules'), clone.path('node_modules'));
  const git = async (...args: string[]) => (await clone.run(['git', ...args])).stdout;
  await git('init');
  await git('add', '.');
  const before = await git('status', '--porcelain');

  await clone.cdktf('synth');
  expect(JSON.parse(clone.read('cdktf.out/stacks/basic/cdk.tf.json')).resource.stateful_map.settings.desired).toEqual({ foo: 'bar' });
  await clone.cdktf('deploy', '--auto-approve');
  expect(clone.read('real.json')).toBe('{"foo":"bar"}');
  expect(await git('status', '--porcelain')).toBe(before);
  clone.write('real.json', '{"foo":"broken"}');
  expect((await clone.cdktf('diff')).output).toMatch(/real += "broken"/);
  await clone.cdktf('destroy', '--auto-approve');
  expect(clone.exists('real.json')).toBe(false);
});
