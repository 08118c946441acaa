import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, scratchDirectory, scratchEnvironment, TERRAFORM, usualTools, workspace } from '../support';
import { until } from '../support/objects';

const SOURCE = `import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { defineProvider, defineResource } from 'cdktf-stateful/provider';

const edition: string = 'first';
export default defineProvider({
  source: 'example.com/acme/notes',
  version: '1.0.0',
  config: { type: 'object', properties: { label: { type: 'string' } } },
  resources: {
    note: defineResource({
      schema: { type: 'object', properties: { name: { 'type': 'string', 'x-replace': true } }, required: ['name'] },
      validate: ({ desired }) => (desired.name === 'ask' ? [{ message: 'This is the ' + edition + ' edition.' }] : []),
      async create({ desired, client }) {
        fs.writeFileSync(desired.name, client.label + ' ' + edition);
        while (fs.existsSync('hold')) await sleep(20);
        return { id: desired.name };
      },
      read: ({ id }) => (fs.existsSync(id) ? { name: id } : null),
      delete: ({ id }) => fs.rmSync(id),
    }),
  },
});
`;

const STACK = `terraform {
  required_providers {
    notes = { source = "example.com/acme/notes" }
  }
}
variable "name" { default = "a" }
provider "notes" { label = "one" }
provider "notes" {
  alias = "other"
  label = "two"
}
resource "notes_note" "a" { name = var.name }
resource "notes_note" "b" {
  provider   = notes.other
  name       = "b"
  depends_on = [notes_note.a]
}
`;

const stops: (() => Promise<unknown>)[] = [];
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

function project() {
  const directory = scratchDirectory();
  const save = (text: string) => fs.writeFileSync(path.join(directory, 'provider.ts'), text);
  save(SOURCE);
  return { directory, save };
}

/** Starts the provider in one directory, and gives a workspace in another that attaches to it, and never runs `init`. */
async function attach(terraform: string, cwd: string, [program, ...args]: string[]) {
  const env = scratchEnvironment();
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const exited = once(child, 'exit');
  stops.push(async () => {
    child.kill('SIGINT');
    expect(await exited).toEqual([0, null]);
  });
  let log = '';
  child.stderr.on('data', (chunk) => log += chunk);
  const printed = String(await Promise.race([once(child.stdout, 'data'), exited.then(() => Promise.reject(new Error(log)))]));
  const space = workspace({ files: { 'main.tf': STACK } });
  const variables = { ...process.env, ...env, TF_REATTACH_PROVIDERS: /TF_REATTACH_PROVIDERS='(.*)'/.exec(printed)![1] };
  const run = async (...words: string[]) => {
    const command = spawn(terraform, [`-chdir=${space.directory}`, ...words, '-no-color', '-input=false'], { env: variables });
    let output = '';
    for (const stream of [command.stdout, command.stderr]) stream.on('data', (chunk) => output += chunk);
    const [status] = await once(command, 'close');
    return { status, output: output.replace(/\s+/g, ' ') };
  };
  return { space, run, log: () => log };
}

const ended = (status: number, text: string) => ({ status, output: expect.stringContaining(text) });

describe.each(usualTools())('with $name', ({ terraform }) => {
  test('dev serves each edit to the next command, and each alias its own configuration', async () => {
    const { directory, save } = project();
    const { space, run, log } = await attach(terraform, directory, [process.execPath, CLI, 'dev']);

    space.write('hold', '');
    let isOver = false;
    const applying = run('apply', '-auto-approve').finally(() => isOver = true);
    while (!space.exists('a') && !isOver) await sleep(20);
    save(SOURCE.replace('const edition', 'const const edition'));
    expect(await run('plan', '-lock=false')).toEqual(ended(1, 'provider.ts:5:'));
    expect(log()).toContain('provider.ts cannot be bundled');
    space.remove('hold');
    expect(await applying).toEqual(ended(0, '2 added'));
    expect([space.read('a'), space.read('b')]).toEqual(['one first', 'two first']);

    save(SOURCE.replace('first', 'second'));
    expect(await run('plan', '-var=name=ask')).toEqual(ended(1, 'This is the second edition.'));

    // Another alias takes over the object. The delete either comes first, or is refused.
    space.write('main.tf', STACK.replace(/resource "notes_note" "a".*/, '').replace(/depends_on.*/, '')
    + 'resource "notes_note" "c" {\n provider = notes.other\n name = "a"\n}\n');
    await run('apply', '-auto-approve');
    expect(space.exists('a')).toBe(true);
    expect(await run('destroy', '-auto-approve')).toEqual(ended(0, 'Destroy complete'));
    expect(log()).not.toContain('Warning');
  });

  test('a breakpoint in the TypeScript source is hit under --inspect', async () => {
    const { directory } = project();
    const { space, run, log } = await attach(terraform, directory, [process.execPath, CLI, 'dev', '--inspect-port', '0']);
    const line = SOURCE.split('\n').findIndex((text) => text.includes('fs.writeFileSync'));
    await until(() => /ws:.*\n/.test(log()), 'the inspector listens');
    const url = /ws:\/\/127\.0\.0\.1:\S+/.exec(log())![0];
    const editor = spawn(process.execPath, ['--experimental-websocket', path.join(__dirname, 'debugger.mjs'), url, String(line)]);
    try {
      await once(editor.stdout, 'data');
      let seen = '';
      editor.stdout.on('data', (chunk) => seen += chunk);
      expect(await run('apply', '-auto-approve')).toEqual(ended(0, '2 added'));
      expect(seen).toBe('a\nb\n');
      expect([space.read('a'), space.read('b')]).toEqual(['one first', 'two first']);
      expect(await run('destroy', '-auto-approve')).toEqual(ended(0, '2 destroyed'));
    } finally {
      editor.kill();
    }
  });
});

test('a built provider accepts -debug', async () => {
  const { directory } = project();
  execFileSync(process.execPath, [CLI, 'build', '--runtime', 'node'], { cwd: directory, stdio: 'pipe' });
  const mirror = path.join(directory, 'dist/mirror/example.com/acme/notes/1.0.0');
  const executable = path.join(mirror, fs.readdirSync(mirror)[0], 'terraform-provider-notes_v1.0.0');
  const { space, run } = await attach(TERRAFORM, directory, [executable, '-debug']);
  expect(await run('apply', '-auto-approve')).toEqual(ended(0, '2 added'));
  expect([space.read('a'), space.read('b')]).toEqual(['one first', 'two first']);
});

test('dev serves a Terraform that it cannot identify only when it is told to', async () => {
  const { directory } = project();
  const withoutSs = path.join(directory, 'without-ss.cjs');
  fs.writeFileSync(withoutSs, 'require("node:child_process").execFile = (...args) => args.at(-1)(new Error("There is no ss."));');
  const [{ terraform }] = usualTools();
  const command = [process.execPath, '--require', withoutSs, CLI, 'dev'];

  const refusing = await attach(terraform, directory, command);
  expect((await refusing.run('plan')).status).toBe(1);
  expect(refusing.log()).toContain('STATEFUL_DEBUG_UNCHECKED=1');

  const told = await attach(terraform, directory, ['env', 'STATEFUL_DEBUG_UNCHECKED=1', ...command]);
  expect(await told.run('plan')).toEqual(ended(0, 'to add'));
});
