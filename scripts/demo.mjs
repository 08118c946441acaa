// Applies examples/basic with a real Terraform, edits its file, and shows the repair. It prints excerpts, or the full log on failure.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { root, runMain } from './support/run.mjs';
import { toolsDirectory } from './support/tools.mjs';
import { Transcript } from './support/transcript.mjs';

const EXAMPLE = 'examples/basic/main.ts';
const DESIRED = '{"foo":"bar"}';
const EDITED = '{"foo":"broken"}';
const transcript = new Transcript();

/** The installers print as they work, so each runs in a process of its own, whose output the transcript keeps. */
async function prepare() {
  const install = (call) => ['--input-type=module', '-e', `await (await import('./scripts/support/tools.mjs')).${call}`];
  const steps = [
    ['Installing any missing npm packages', install('installDependencies()')],
    ['Installing Terraform into .tools, if it is missing', install('installTools([\'terraform\', \'providers\'])')],
    ['Building cdktf-stateful', ['scripts/build.mjs']],
  ];
  for (const [label, args] of steps) {
    if (!process.stdout.isTTY) console.log(`${label}...`);
    await transcript.run(label, process.execPath, args);
  }
}

/** Makes `directory` the home directory too, so that the demo neither depends on nor changes the user's own. */
function createSandbox(directory) {
  fs.cpSync(path.join(toolsDirectory, 'providers', 'plugins'), path.join(directory, '.terraform.d', 'plugins'), { recursive: true });
  const inherited = Object.entries(process.env).filter(([name]) => !/^(TF|TERRAFORM|CDKTF|XDG)_/.test(name));
  return {
    ...Object.fromEntries(inherited),
    HOME: directory,
    // A version manager's `node` may not work under another home directory.
    PATH: [path.join(toolsDirectory, 'terraform', 'bin'), path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
    CHECKPOINT_DISABLE: '1',
  };
}

/** Prints the lines of Terraform's output that `pattern` matches, without the indentation of the first. */
function quote(output, pattern) {
  const [excerpt] = output.match(pattern) ?? [];
  if (!excerpt) throw new Error(`Terraform printed nothing that matches ${pattern}.`);
  const indentation = excerpt.search(/\S/);
  excerpt.split('\n').forEach((line) => console.log(`   | ${line.slice(indentation)}`));
}

async function demonstrate(directory) {
  const env = createSandbox(directory);
  const cwd = path.join(directory, 'cdktf.out', 'stacks', 'basic');
  const terraform = (...args) => transcript.run(`terraform ${args[0]}`, 'terraform', [...args, '-no-color'], { cwd, env });
  const file = path.join(directory, 'real.json');
  const showFile = (expected) => {
    const content = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').trim() : undefined;
    if (content !== expected) throw new Error(`real.json should hold ${expected ?? 'nothing'}, but holds ${content ?? 'nothing'}.`);
    console.log(content === undefined ? '   real.json is gone' : `   real.json holds ${content}`);
  };

  console.log(`${EXAMPLE} keeps ${DESIRED} in a file, with three shell commands.`);
  const synth = ['scripts/run-app.mjs', EXAMPLE].map((name) => path.join(root, name));
  await transcript.run('Synthesizing the stack', process.execPath, synth, { cwd: directory, env });
  await terraform('init');

  console.log('\n1. terraform apply creates the file.');
  quote(await terraform('apply', '-auto-approve'), /^Apply complete!.*/m);
  showFile(DESIRED);

  console.log('\n2. Someone edits the file, and terraform plan shows the drift.');
  fs.writeFileSync(file, EDITED);
  showFile(EDITED);
  quote(await terraform('plan'), /^( +)~ drift += \{$[^]*?^\1 {2}\}$/m);

  console.log('\n3. terraform apply repairs the file, and the next plan is empty.');
  await terraform('apply', '-auto-approve');
  showFile(DESIRED);
  quote(await terraform('plan'), /^No changes\..*/m);

  console.log('\n4. terraform destroy deletes the file.');
  quote(await terraform('destroy', '-auto-approve'), /^Destroy complete!.*/m);
  showFile(undefined);
}

await runMain(async () => {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-demo-')));
  try {
    await prepare();
    await demonstrate(directory);
  } catch (error) {
    throw new Error(`\nThe full log:\n${transcript.text}\nThe demo failed: ${error.message}`, { cause: error });
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
});
