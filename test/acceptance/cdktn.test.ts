import * as fs from 'node:fs';
import { TARBALL, tool } from './support';
import { CdktfApp } from './support/cdktf-app';

test('under cdktn, a StatefulMap and a StatefulObject are created, repaired and deleted', async () => {
  const app = new CdktfApp();
  for (const file of ['package.json', 'package-lock.json', 'node_modules']) {
    fs.cpSync(tool(`cdktn/${file}`), app.path(file), { recursive: true, verbatimSymlinks: true });
  }
  await app.npm('install', TARBALL, '--ignore-scripts');
  expect(JSON.parse(app.read('node_modules/cdktf/package.json')).name).toBe('cdktn');
  app.write('main.js', `const { App, TerraformStack } = require('cdktf');
    const { Command, StatefulMap, StatefulObject, StatefulProvider } = require('cdktf-stateful');
    const app = new App({ outdir: 'out' });
    const stack = new TerraformStack(app, 'stack');
    new StatefulProvider(stack, 'stateful');
    const commands = (file) => ({
      environment: { FILE: file },
      onUpdate: Command.shell('cat > "$FILE"'),
      onRead: Command.shell('cat "$FILE" || exit 44'),
      onDelete: Command.shell('rm "$FILE"'),
    });
    const map = new StatefulMap(stack, 'map', { desired: { foo: 'bar' }, ...commands('map.json') });
    new StatefulObject(stack, 'object', { desired: { hash: map.hash }, ...commands('object.json') });
    app.synth();
    try {
      new StatefulProvider(stack, 'other', { binaries: { mirror: 'missing', platforms: [] } });
    } catch (error) {
      console.log(error.message);
    }`);
  expect((await app.run([process.execPath, 'main.js'])).stdout).toContain('npx --no cdktf-stateful binaries');
  const terraform = (...args: string[]) => app.terraform('out/stacks/stack', args);
  const files = ['map.json', 'object.json'];
  const desired = ['{"foo":"bar"}', '{"hash":"7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b"}'];

  await terraform('init');
  await terraform('apply', '-auto-approve');
  expect(files.map((file) => app.read(file))).toEqual(desired);
  files.forEach((file) => app.write(file, '{}'));
  await terraform('apply', '-auto-approve');
  expect(files.map((file) => app.read(file))).toEqual(desired);
  await terraform('plan', '-detailed-exitcode');
  await terraform('destroy', '-auto-approve');
  expect(files.filter((file) => app.exists(file))).toEqual([]);
});
