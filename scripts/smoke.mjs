// Takes two objects through their lives with the `terraform` on the PATH, with commands that run on any operating system.
// With a directory that `npm run binaries` wrote, it uses this platform's single executable.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { run, runMain } from './support/run.mjs';

const require = createRequire(import.meta.url);
const { App, TerraformStack } = require('cdktf');
const { ownPlatform } = require('../lib/provider/install/mirror.js');
const { Command, StatefulMap, StatefulObject, StatefulProvider } = require('../lib/src/index.js');

const SCRIPT = `const fs = require('node:fs');
const event = process.env.STATEFUL_EVENT;
const file = process.argv[2];
if (event === 'delete') fs.rmSync(file);
else if (event !== 'read') fs.writeFileSync(file, fs.readFileSync(0));
else if (fs.existsSync(file)) process.stdout.write(fs.readFileSync(file));
else process.exitCode = 44;
`;
const FILES = ['it\'s real & (100%).json', 'a shell\'s & more.json'];
const desired = { text: '"quoted" %PATH% $HOME \\ é' };

await runMain(async () => {
  const binaries = process.argv[2] && { mirror: path.resolve(process.argv[2]), platforms: [ownPlatform()] };
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful smoke & '));
  process.chdir(directory);
  fs.writeFileSync('thing.cjs', SCRIPT);
  const app = new App({ outdir: 'out' });
  const stack = new TerraformStack(app, 'smoke');
  const propsWith = (command) => ({ desired, onCreate: command, onRead: command, onUpdate: command, onDelete: command });
  new StatefulProvider(stack, 'stateful', { binaries });
  new StatefulMap(stack, 'thing', propsWith(Command.script('thing.cjs', { args: [FILES[0]] })));
  new StatefulObject(stack, 'other', propsWith(Command.shell(`node thing.cjs "${FILES[1]}"`)));
  app.synth();

  const terraform = (...args) => run('terraform', [...args, '-input=false'], { cwd: 'out/stacks/smoke' });
  await terraform('init');
  for (const stage of ['create', 'repair']) {
    if (stage === 'repair') FILES.forEach((file) => fs.writeFileSync(file, '{"text":"broken"}'));
    await terraform('apply', '-auto-approve');
    FILES.forEach((file) => assert.deepEqual(JSON.parse(fs.readFileSync(file, 'utf8')), desired));
  }
  await terraform('destroy', '-auto-approve');
  assert.deepEqual(FILES.filter(fs.existsSync), []);
  process.chdir(os.tmpdir());
  fs.rmSync(directory, { recursive: true });
});
