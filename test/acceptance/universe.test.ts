import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformOutput } from 'cdktf';
import { Command, Handler, StatefulObject } from 'cdktf-stateful';
import { installProvider, ROOT, usualTools, workspace } from './support';
import { example } from './support/cdktf-app';
import { flat } from './support/objects';
import { Workspace, WorkspaceOptions } from 'cdktf-stateful/testing';

const exampleFile = (file: string): string => fs.readFileSync(path.join(ROOT, 'examples/universe', file), 'utf8');
const notes = ({ directory }: { directory: string }) => fs.readdirSync(directory).filter((file) => file.startsWith('note-'));

/** Notes each call, and keeps the config in the file that it names. */
const RECORDER = `input=$(cat)
echo "$1|$key|$id_key $executor $script $REGION|$input" >> calls
case $1 in
  exists) test -f "$key" && echo true || echo false ;;
  read) cat "$key" ;;
  delete) rm "$key" ;;
  create) echo "$input" > thing; echo "$input" | sed 's/^{/{"key":"thing",/' ;;
  update) echo "$input" | tee "$key"; if test -f broken; then echo 'out of quota' >&2; exit 3; fi ;;
esac
`;

function calls(app: Workspace): string[] {
  const lines = app.read('calls').trimEnd().split('\n');
  app.write('calls', '');
  return lines;
}

function installed(options: WorkspaceOptions): Workspace {
  const app = workspace({ ...options, files: { 'note.py': exampleFile('note.py'), 'record.sh': RECORDER, ...options.files } });
  installProvider(app, '--as', 'universe');
  return app;
}

test.concurrent.each(usualTools())('$name runs the example, and computed keys reach others in the same apply', async ({ terraform }) => {
  const app = installed({ terraform, env: { TERRAFORM_UNIVERSE_RESOURCETYPES: ' note\tuniverse_memo' } });
  const hcl = (text: string, mark: number): string => `${exampleFile('main.tf').replace('hello world', text)}
    resource "universe_memo" "count" { config = jsonencode({ text = "n\${jsondecode(universe_note.greeting.config)["@words"]}" }) }
    resource "universe" "marked" { config = jsonencode({ text = "same", "@mark" = ${mark} }) }
    resource "universe_object" "built_in" { desired = jsondecode(universe_memo.count.config).text }
    output "chained" { value = universe_object.built_in.desired }`;

  app.hcl(hcl('hello world', 1));
  await app.apply();
  expect(app.outputs()).toEqual({ words: 2, chained: 'n2' });
  expect(notes(app)).toHaveLength(3);

  app.hcl(hcl('one two three', 1));
  await app.apply();
  expect(app.outputs()).toEqual({ words: 3, chained: 'n3' });

  app.hcl(hcl('one two three', 2));
  expect((await app.plan()).empty).toBe(true);
  await app.destroy();
  expect(notes(app)).toEqual([]);
});

const acme = (body: string): string => `
  terraform {
    required_providers { acme = { source = "terraform.local/cdktf-stateful/universe" } }
  }
  provider "acme" {
    executor    = "python3"
    script      = "note.py"
    id_key      = "path"
    environment = { REGION = "north-7" }
  }
  ${body}`;
const recorded = (config: string): string => `resource "acme" "thing" {
  executor = "sh"
  script   = "record.sh"
  id_key   = "key"
  config   = ${JSON.stringify(config)}
}
`;
const RENAMED = { TERRAFORM_UNIVERSE_PROVIDERNAME: 'acme' };
const VARIABLES = 'key sh record.sh north-7';

test.concurrent('the script is called as the original calls it, without its faults', async () => {
  const app = installed({ env: RENAMED });
  const later = 'resource "acme" "later" { config = jsonencode({ text = acme.thing.id }) }';
  const first = '{"id":"own","n":9007199254740993}';
  app.hcl(acme(recorded('{ "n": 9007199254740993, "id": "own" }') + later));
  await app.apply([], { env: { TF_LOG_PROVIDER: 'trace', TF_LOG_PATH: app.path('log') } });
  expect(calls(app)).toEqual([`create||${VARIABLES}|${first}`]);
  expect(notes(app)).toHaveLength(1);
  expect(app.read('log')).not.toContain('north-7');

  app.write('broken', '');
  app.hcl(acme(recorded('{"n":2}') + later));
  await expect(app.apply()).rejects.toThrow(/acme: update failed[^]*out of quota/);
  expect(calls(app)).toEqual([
    `exists|thing|${VARIABLES}|${first}`,
    `read|thing|${VARIABLES}|${first}`,
    `update|thing|${VARIABLES}|{"n":2}`,
  ]);
  expect(app.read('terraform.tfstate')).toContain(JSON.stringify(first));

  app.remove('broken');
  await app.apply();
  expect(calls(app).at(-1)).toBe(`update|thing|${VARIABLES}|{"n":2}`);

  app.write('thing', '{"n":5}');
  expect(flat((await app.apply()).output)).toContain('n = 5 -> 2');
  app.remove('thing');
  await app.apply();
  expect(calls(app).at(-1)).toBe(`create||${VARIABLES}|{"n":2}`);
  await app.destroy();
  expect(calls(app).at(-1)).toBe(`delete|thing|${VARIABLES}|`);
});

test.concurrent('state from the original opens, and import adopts an object', async () => {
  const note = '{"@words":1,"text":"\\u003cb\\u003e"}';
  const attributes = { id: 'note-old', config: note, executor: null, script: '', id_key: null };
  const instances = [{ schema_version: 1, attributes, private: btoa('{"schema_version":"1"}') }];
  const resources = [{ mode: 'managed', type: 'acme', name: 'old', provider: 'provider["github.com/birchb1024/universe"]', instances }];
  const state = JSON.stringify({ version: 4, terraform_version: '0.14.0', serial: 1, lineage: 'old', outputs: {}, resources });
  const app = installed({ env: RENAMED, files: { 'note-old': note, 'note-found': '{"text":"a"}', 'thing': '{"n":1}' } });
  const old = 'resource "acme" "old" { config = jsonencode({ text = "<b>" }) }\n';
  app.hcl(acme(old));
  await app.run(['validate']);
  app.write('terraform.tfstate', state);
  await app.run([
    'state',
    'replace-provider',
    '-auto-approve',
    'github.com/birchb1024/universe',
    'terraform.local/cdktf-stateful/universe',
  ]);
  expect((await app.plan()).empty).toBe(true);

  const hcl = (id: string): string => acme(`${old}${recorded('{"n":1}')}
    resource "acme" "found" { config = jsonencode({ text = "b" }) }
    output "text" { value = jsondecode(acme.found.config).text }
    import {
      to = acme.thing
      id = "${id}"
    }`);
  app.hcl(hcl('missing'));
  expect(await app.run(['import', 'acme.found', 'note-found'])).toMatchObject({ exitCode: 0 });
  await expect(app.apply()).rejects.toThrow('cannot import "missing"');
  app.hcl(hcl('thing'));
  await app.apply();
  expect(calls(app).filter((call) => !/^(exists|read)/.test(call))).toEqual([]);
  expect(JSON.parse(app.read('note-found'))).toEqual({ 'text': 'b', '@words': 1 });
  expect((await app.plan()).empty).toBe(true);
  await app.destroy();
  expect([notes(app), app.exists('thing')]).toEqual([[], false]);
});

test.concurrent('bad configs and answers are errors that say what to do', async () => {
  const app = installed({ env: RENAMED, files: { 'silent.py': '', 'nameless.py': 'print("{}")' } });
  app.hcl(acme('resource "acme" "a" { config = "a: 1" }\nresource "acme" "b" { config = "[]" }'));
  const invalid = flat((await app.run(['validate', '-no-color'])).output);
  expect(invalid).toMatch(/config is not JSON .* jsonencode\(yamldecode/);
  expect(invalid).toContain('config is not a JSON object');

  app.hcl(acme('resource "acme" "a" {\nfor_each = toset(["silent", "nameless"])\nscript = "${each.key}.py"\nconfig = "{}"\n}'));
  const failed = flat((await app.run(['apply', '-auto-approve', '-no-color'])).output);
  expect(failed).toContain('printed no JSON object');
  expect(failed).toContain('printed no ID under the key "path"');
  expect(app.state().resources.flatMap(({ instances }) => instances)).toEqual([]);
});

test('the example runs from a construct', async () => {
  const { app, plan, apply, destroy } = await example('universe');
  expect(await apply()).toContain('words = 2');
  expect(notes(app)).toHaveLength(1);
  expect(await plan()).toContain('No changes');
  await destroy();
  expect(notes(app)).toEqual([]);
});

test('a construct is not held to the @ keys that it declares', async () => {
  const app = workspace({ files: { 'note.py': exampleFile('note.py') } });
  const synth = (text: string, words: number): unknown => app.synth((scope) => {
    const handler = Handler.fromUniverseScript(Command.shell('python3 note.py'), { idKey: 'path' });
    const note = new StatefulObject(scope, 'note', { desired: { text, '@words': words }, handler });
    new TerraformOutput(scope, 'words', { value: note.outputNumber('@words') });
  });
  synth('a b', 0);
  expect((await app.apply()).output).not.toContain('Warning');
  expect(app.outputs()).toEqual({ words: 2 });
  synth('a b', 9);
  expect((await app.plan()).empty).toBe(true);
  synth('a b c', 9);
  await app.apply();
  expect(app.outputs()).toEqual({ words: 3 });
});
