import * as fs from 'node:fs';
import * as path from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { startProgram } from '../../testing/program';
import { ROOT, scratchDirectory, TERRAFORM, TOFU, tool } from './support';
import { CdktfApp } from './support/cdktf-app';

type Framework = 'cdktf' | 'cdktn';

const PATH = [tool('node-22/bin'), process.env.PATH].join(path.delimiter);
const STACK = 'cdktf.out/stacks/one';
const dist = scratchDirectory();

beforeAll(async () => {
  expect(await startProgram([process.execPath, 'scripts/package.mjs', dist], ROOT, {}).done).toMatchObject({ exitCode: 0 });
}, 300_000);

function built(framework: Framework, target: 'js' | 'python'): string {
  const directory = path.join(dist, framework === 'cdktn' ? framework : '.', target);
  return path.join(directory, fs.readdirSync(directory)[0]);
}

/** Source that was written for cdktf, as a user of `framework` has it. */
const writtenFor = (framework: Framework, source: string) => source.replaceAll('cdktf', framework);

/** An app on Node 22, which the cdktn CLI needs. */
class App extends CdktfApp {
  public constructor(command = 'node main.js', terraform = TERRAFORM) {
    super(terraform);
    Object.assign(this.env, { PATH, TERRAFORM });
    this.write('cdktf.json', JSON.stringify({ ...JSON.parse(this.read('cdktf.json')), app: command }));
  }

  public async cli(framework: Framework, ...args: string[]): Promise<string> {
    return (await this.run([tool(`${framework}-cli/node_modules/.bin/${framework}`), ...args, '--no-color'])).output;
  }

  public install(...packages: string[]): Promise<unknown> {
    return this.npm('install', 'cdktn@0.24.0', 'constructs@10.6.0', ...packages);
  }

  /** Runs a program that npm has installed. */
  public async bin(name: string, ...args: string[]): Promise<string> {
    return (await this.run([this.path(`node_modules/.bin/${name}`), ...args])).output;
  }
}

const MAIN = `import { App, TerraformStack } from 'cdktf';
import { Command, Handler, StatefulMap, StatefulObject, StatefulString } from 'cdktf-stateful';
import { Note, NoteType } from './generated/note';

const text = 'TEXT';
const app = new App();
const stack = new TerraformStack(app, 'one');
const commands = { onUpdate: Command.script('write.sh'), onDelete: Command.shell('rm "$FILE"') };
const write = (file: string) => ({ environment: { FILE: file }, ...commands });
const onRead = Command.shell('cat "$FILE" || exit 44');
const map = new StatefulMap(stack, 'map', { desired: { text }, ...write('map.json'), onRead });
new StatefulString(stack, 'string', { desired: text, ...write('string.json'), dependsOn: [map] });
new StatefulObject(stack, 'object', { desired: { text }, ...write('object.json'), onRead });
const resourceType = new NoteType(stack, 'notes', { handler: Handler.fromModule('handler.ts') });
new Note(stack, 'note', { resourceType, noteText: text });
app.synth();`;

const HANDLER = `import * as fs from 'node:fs';
import type { NoteDesired, NoteHandler } from './generated/note.handler';

function save({ desired }: { desired: NoteDesired }) {
  fs.writeFileSync('note.json', JSON.stringify(desired));
  return { id: 'note' };
}

export default {
  create: save,
  update: save,
  read: () => (fs.existsSync('note.json') ? JSON.parse(fs.readFileSync('note.json', 'utf8')) : null),
  delete: () => fs.rmSync('note.json'),
} satisfies NoteHandler;`;

test.concurrent('a stack moves from cdktn to cdktf and back with an empty plan, with OpenTofu', async () => {
  const app = new App(undefined, TOFU);
  app.write('write.sh', '#!/bin/sh\ncat > "$FILE"\n');
  app.write('note.yaml', 'properties: { note_text: { type: string } }');
  app.write('handler.ts', HANDLER);
  const files = ['map.json', 'string.json', 'object.json', 'note.json'];
  const expectText = (text: string) => files.forEach((file) => expect(app.read(file)).toContain(text));
  const edit = (framework: Framework, text: string) => {
    app.write('main.ts', writtenFor(framework, MAIN).replace('TEXT', text));
    buildSync({ entryPoints: [app.path('main.ts')], outdir: app.directory, bundle: true, packages: 'external', platform: 'node' });
  };
  const generate = (framework: Framework) =>
    app.run(['node', `node_modules/${framework}-stateful/lib/bin/cli.js`, 'generate', 'note.yaml']);
  const configuration = () => JSON.parse(app.read(`${STACK}/cdk.tf.json`), (key, value) => (key === '//' ? undefined : value));
  const locks = () => app.read(`${STACK}/.terraform.lock.hcl`).replace(/\/\*[^]*\*\//, '').trim();
  const installed = () => [configuration(), locks()];

  await app.install(built('cdktn', 'js'));
  expect(fs.readdirSync(app.path('node_modules')).filter((name) => name.includes('cdktf'))).toEqual([]);
  for (const name of ['esbuild', '@types']) fs.symlinkSync(path.join(ROOT, 'node_modules', name), app.path(`node_modules/${name}`));
  await generate('cdktn');
  edit('cdktn', 'first');
  const strict = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', '--types', 'node'];
  await app.run([path.join(ROOT, 'node_modules/.bin/tsc'), ...strict, 'main.ts', 'handler.ts']);
  await app.cli('cdktn', 'deploy', '--auto-approve');
  expectText('first');
  expect(locks()).toContain('registry.opentofu.org/hashicorp/null');
  const underCdktn = installed();

  fs.renameSync(app.path('node_modules'), app.path('for-cdktn'));
  app.installUnpacked();
  await generate('cdktf');
  edit('cdktf', 'first');
  expect(await app.cli('cdktf', 'diff')).toContain('No changes.');
  expect(installed()).toEqual(underCdktn);
  edit('cdktf', 'second');
  await app.cli('cdktf', 'deploy', '--auto-approve');
  expectText('second');

  fs.rmSync(app.path('node_modules'), { recursive: true });
  fs.renameSync(app.path('for-cdktn'), app.path('node_modules'));
  await generate('cdktn');
  edit('cdktn', 'second');
  expect(await app.cli('cdktn', 'diff')).toContain('No changes.');
  await app.cli('cdktn', 'destroy', '--auto-approve');
  expect(files.filter((file) => app.exists(file))).toEqual([]);
});

test.concurrent('the CLI, the testing kit and the matchers work where there is no cdktf', async () => {
  const app = new App();
  await app.install(built('cdktn', 'js'));
  expect(await app.bin('cdktn-stateful', '--version')).toMatch(/^cdktn-stateful \d/);
  expect(await app.bin('cdktn-stateful', 'install', '--dir', 'mirror')).toContain('"terraform.local/cdktf-stateful/stateful"');
  app.write('kit.mjs', `import { StatefulObject, Command } from 'cdktn-stateful';
    import { runSteps } from 'cdktn-stateful/testing';
    const commands = { onUpdate: Command.shell('cat > real'), onDelete: Command.shell('rm real') };
    const stack = (scope) => new StatefulObject(scope, 'it', { desired: { a: 1 }, ...commands });
    await runSteps({ steps: [{ stack, check: (app) => console.log(app.read('real')) }] });`);
  expect((await app.run(['node', 'kit.mjs'])).stdout).toContain('{"a":1}');
  app.write('advice.mjs', `import { App, TerraformStack } from 'cdktn';
    import { StatefulProvider } from 'cdktn-stateful';
    new StatefulProvider(new TerraformStack(new App(), 'stack'), 'stateful', { binaries: { mirror: 'missing', platforms: [] } });`);
  await expect(app.run(['node', 'advice.mjs'])).rejects.toThrow('npx --no cdktn-stateful binaries');

  app.copyExample('testing-stacks');
  for (const name of ['stack', 'stack.test']) {
    app.write(`${name}.js`, transformSync(writtenFor('cdktn', app.read(`${name}.ts`)), { loader: 'ts', format: 'cjs' }).code);
  }
  const jest = ['node', path.join(ROOT, 'node_modules/jest/bin/jest.js'), '--ci=false', '--config', '{"transform":{}}', 'stack.test.js'];
  expect((await app.run(jest)).output).toMatch(/Tests: +2 passed, 2 total/);
  expect(app.read('__snapshots__/stack.test.js.snap').replace(/\\(.)/g, '$1')).toContain(app.read('snapshot.json').trim());

  await app.bin('cdktn-stateful', 'new', 'notes', '--source', 'example.com/acme/notes');
  // Out of the app, so that the project has only what it installs itself.
  const project = path.join(scratchDirectory(), 'notes');
  fs.renameSync(app.path('notes'), project);
  await app.run(['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'], {}, project);
  expect((await app.run(['npm', 'test', '--no-update-notifier'], app.env, project)).stdout).toMatch(/pass 1\n.*fail 0/);
});

const MIXED: [used: Framework, imported: Framework][] = [['cdktn', 'cdktf'], ['cdktf', 'cdktn']];
const advice = (used: Framework) => new RegExp(`This stack is written with ${used}, .* Install ${used}-stateful in its place`);

test.concurrent('each npm package tells an app of the other framework which one to use', async () => {
  const app = new App().copyExample('basic');
  await app.install(built('cdktn', 'js'), built('cdktf', 'js'));
  for (const [used, imported] of MIXED) {
    app.write('main.mjs', writtenFor(imported, app.read('main.ts')).replace(`'${imported}'`, `'${used}'`));
    await expect(app.run(['node', 'main.mjs'])).rejects.toThrow(advice(used));
  }
});

test.concurrent('a Python app deploys with cdktn, and each wheel tells an app of the other framework which one to use', async () => {
  const app = new App('.venv/bin/python stack.py').copyExample('testing-stacks');
  const source = app.read('stack.py');
  const python = app.path('.venv/bin/python');
  const install = (framework: Framework) =>
    app.run([tool('python/bin/python'), '-m', 'pip', '--python', python, 'install', '--no-compile', built(framework, 'python')], {});
  await app.run([tool('python/bin/python'), '-m', 'venv', '--without-pip', '.venv'], {});
  await install('cdktn');
  await app.run([python, '-c', 'import stateful_handler']);
  await app.run(['tar', '-xzf', built('cdktn', 'js')]);
  await app.run(['node', 'package/lib/bin/cli.js', 'generate', 'user.yaml', '--language', 'python']);
  app.write('stack.py', writtenFor('cdktn', source));
  await app.cli('cdktn', 'deploy', '--auto-approve');
  expect(app.read('settings.json')).toBe('{"theme":"dark"}');
  expect(app.read('alice.json')).toContain('"10115"');
  app.write('test_stack.py', writtenFor('cdktn', app.read('test_stack.py')).replace('import pytest\n', ''));
  await app.run([python, '-c', 'import test_stack; test_stack.test_resources(); test_stack.test_snapshot()']);

  await install('cdktf');
  for (const [used, imported] of MIXED) {
    app.write('stack.py', writtenFor(imported, source).replace(`from ${imported} `, `from ${used} `));
    await expect(app.run([python, 'stack.py'])).rejects.toThrow(advice(used));
  }
});
