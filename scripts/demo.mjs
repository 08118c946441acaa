// Deploys examples/basic through the cdktf CLI, breaks its object, and shows the repair.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { root, run, runMain, runNode } from './support/run.mjs';
import { installDependencies, installTools, toolsDirectory } from './support/tools.mjs';

/** An app directory and a home directory in one, so that the demo neither depends on nor changes the user's own. */
function createSandbox(directory) {
  fs.cpSync(path.join(toolsDirectory, 'providers', 'plugins'), path.join(directory, '.terraform.d', 'plugins'), { recursive: true });
  fs.copyFileSync(path.join(root, 'cdktf.json'), path.join(directory, 'cdktf.json'));
  ['scripts', 'examples'].forEach((name) => fs.symlinkSync(path.join(root, name), path.join(directory, name)));
  const inherited = Object.entries(process.env).filter(([name]) => !/^(TF|TERRAFORM|CDKTF|XDG)_/.test(name));
  return {
    ...Object.fromEntries(inherited),
    HOME: directory,
    // A version manager's `node` may not work under another home directory.
    PATH: [path.join(toolsDirectory, 'terraform', 'bin'), path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
    CHECKPOINT_DISABLE: '1',
    DISABLE_VERSION_CHECK: 'true',
  };
}

async function demonstrate(directory) {
  const env = createSandbox(directory);
  const cdktf = (...args) => run(path.join(toolsDirectory, 'cdktf-cli/node_modules/.bin/cdktf'), args, { cwd: directory, env });
  const say = (text) => console.log(`\n==> ${text}\n`);
  const object = path.join(directory, 'real.json');
  const show = () => say(fs.existsSync(object) ? `real.json holds ${fs.readFileSync(object, 'utf8').trim()}` : 'real.json is gone');

  say('Create the object: cdktf deploy');
  await cdktf('deploy', '--auto-approve');
  show();

  say('Break it behind Terraform\'s back');
  fs.writeFileSync(object, '{"foo":"broken"}');
  show();

  say('The plan shows the drift, and the apply repairs it: cdktf deploy');
  await cdktf('deploy', '--auto-approve');
  show();

  say('Clean up: cdktf destroy');
  await cdktf('destroy', '--auto-approve');
  show();
}

await runMain(async () => {
  await installDependencies();
  await Promise.all([runNode('scripts/build.mjs'), installTools(['terraform', 'providers', 'cdktf-cli'])]);
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-demo-')));
  try {
    await demonstrate(directory);
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
});
